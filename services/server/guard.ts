import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { Refusal } from './refusal.js';

export const isLoopback = (host: string): boolean =>
  /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);

/** A web page can point a name of its own at this machine, and would then read the lake as its own site. */
export function checkHost({ host = '' }: IncomingHttpHeaders, allowed: readonly string[]): void {
  const name = host.replace(/:\d*$/, '').toLowerCase();
  if (isLoopback(name) || allowed.some((each) => each.toLowerCase() === name)) return;
  throw new Refusal(
    403,
    'this server does not answer to that host name. Use 127.0.0.1, or start it with --allow-host',
  );
}

/** A browser lets any site's page post to any address, and names that site. A proxy may have put its own `host`. */
export function checkOrigin({ origin, host }: IncomingHttpHeaders, proxies: readonly string[] = []): void {
  if (origin === undefined) return;
  const site = URL.canParse(origin) ? new URL(origin) : undefined;
  if (
    site &&
    (site.host === host?.toLowerCase() || proxies.some((name) => name.toLowerCase() === site.hostname))
  )
    return;
  throw new Refusal(403, "only this server's own page may send it a file");
}

/** Electricity Maps' clients use the first two headers, Prometheus a bearer token, and a browser a password. */
function tokensIn(headers: IncomingHttpHeaders): string[] {
  const [, scheme = '', value = ''] = /^(bearer|basic) +(.+)/i.exec(headers.authorization ?? '') ?? [];
  const isBasic = scheme.toLowerCase() === 'basic';
  const authorized = isBasic
    ? Buffer.from(value, 'base64')
        .toString()
        .replace(/^[^:]*:/, '')
    : value;
  return [headers['auth-token'], headers['x-blobr-key'], authorized].filter(Boolean).map(String);
}

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

export function tokenCheck(token: string): (headers: IncomingHttpHeaders) => void {
  const expected = digest(token);
  return (headers) => {
    if (tokensIn(headers).some((given) => timingSafeEqual(digest(given), expected))) return;
    throw new Refusal(
      401,
      "the token is missing or wrong. Send the server's GRIDLAKE_TOKEN in the header auth-token",
    );
  };
}
