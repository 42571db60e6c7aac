import { generateKeyPairSync, sign, X509Certificate } from 'node:crypto';

/** One DER value, of under 256 bytes. */
function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.from([tag, ...(body.length < 128 ? [] : [0x81]), body.length, ...body]);
}
const sequence = (...parts) => der(0x30, ...parts);

/** A key and its self-signed certificate. Node has no call for this, and not every system has openssl. */
export function selfSigned() {
  const { publicKey, privateKey } = generateKeyPairSync('ed25519');
  const ed25519 = sequence(der(0x06, [43, 101, 112]));
  const name = sequence(der(0x31, sequence(der(0x06, [85, 4, 3]), der(0x0c, 'localhost'))));
  const validity = sequence(der(0x17, '200101000000Z'), der(0x17, '491231000000Z'));
  const key = publicKey.export({ type: 'spki', format: 'der' });
  const signed = sequence(der(0x02, [1]), ed25519, name, validity, name, key);
  const whole = sequence(signed, ed25519, der(0x03, [0], sign(null, signed, privateKey)));
  return {
    key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
    cert: String(new X509Certificate(whole)),
  };
}
