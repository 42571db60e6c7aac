import { withoutSecrets } from '../../../base/address.js';
import { GridlakeError } from '../../../base/errors.js';

export interface SparkAddress {
  host: string;
  secure: boolean;
  token: string | undefined;
  user: string;
}

export const DEFAULT_PORT = '15002';
const PARAMETERS = ['use_ssl', 'token', 'user_id'];

/** Reads Spark's connection string, `sc://host:15002/;use_ssl=true;token=…`. */
export function parseSparkAddress(address: string): SparkAddress {
  const [, host, port = DEFAULT_PORT, rest = ''] =
    /^sc:\/\/([\w.-]+|\[[\da-f:]+\])(?::(\d+))?\/?(;.*)?$/i.exec(address) ?? [];
  const parameters = new URLSearchParams(rest.replaceAll('+', '%2B').replaceAll(';', '&'));
  if (host === undefined || [...parameters.keys()].some((name) => !PARAMETERS.includes(name))) {
    throw new GridlakeError('this is not a Spark Connect address', {
      file: withoutSecrets(address),
      fix: 'write sc://host:15002, with /;use_ssl=true;token=TOKEN;user_id=NAME if the server needs them',
      exitCode: 2,
    });
  }
  const token = parameters.get('token') ?? undefined;
  const isLocal = ['localhost', '127.0.0.1', '[::1]'].includes(host);
  // A token never leaves this machine unencrypted.
  const secure = parameters.get('use_ssl') === 'true' || (token !== undefined && !isLocal);
  return { host: `${host}:${port}`, secure, token, user: parameters.get('user_id') ?? 'gridlake' };
}
