import { STATUS_CODES } from 'node:http';
import { codeOf, GridlakeError } from '../../base/errors.js';

export const BY_HAND = 'download the file in a browser and give its path instead';
export const SIGN_IN = `sign in at the publisher's site, ${BY_HAND}`;

/** A URL gave no file: the host is out of reach, refuses, or wants an account. */
export class DownloadError extends GridlakeError {
  override name = 'DownloadError';
}

interface Advice {
  retry?: boolean;
  /** The host said nothing for the whole wait. */
  silent?: boolean;
  /** The host is well, and wants fewer requests. */
  tooMany?: boolean;
  retryAfterMs?: number;
  fix?: string;
}

/** Why one try at a download failed. Its message never has the URL, which may hold secrets. */
export class Failure extends Error {
  constructor(
    reason: string,
    readonly advice: Advice = {},
  ) {
    super(reason);
  }
}

export function statusFailure(status: number, retryAfter = ''): Failure {
  const reason = `the server answered ${status} ${STATUS_CODES[status] ?? ''}`.trimEnd();
  if (status === 401 || status === 403)
    return new Failure(`${reason}, so the file may need an account`, { fix: SIGN_IN });
  if (![408, 425, 429, 500, 502, 503, 504].includes(status)) return new Failure(reason);
  const retryAfterMs = /^\d+$/.test(retryAfter)
    ? Number(retryAfter) * 1000
    : Date.parse(retryAfter) - Date.now();
  return new Failure(reason, { retry: true, tooMany: status === 429, retryAfterMs: retryAfterMs || 0 });
}

const CAUSES: Record<string, string> = {
  ENOTFOUND: 'the host name is not known',
  EAI_AGAIN: 'the host name could not be looked up',
  ECONNREFUSED: 'the host refused the connection',
  ENETUNREACH: 'the network is out of reach',
  EHOSTUNREACH: 'the host is out of reach',
  ECONNRESET: 'the connection was cut before the file was whole',
  UND_ERR_SOCKET: 'the connection was cut before the file was whole',
  UND_ERR_RES_CONTENT_LENGTH_MISMATCH: 'the connection was cut before the file was whole',
};

export function networkFailure(error: unknown): Failure {
  const code = codeOf(error) ?? 'no error code';
  if (/CERT|SSL|TLS|SIGNATURE/.test(code)) {
    return new Failure(`the secure connection could not be set up (${code})`, {
      fix: `name your organisation's certificate in NODE_EXTRA_CA_CERTS, or ${BY_HAND}`,
    });
  }
  const proxyStatus = /^Proxy response \((\d+)\)/.exec((error as Error).message)?.[1];
  if (proxyStatus)
    return new Failure(`the proxy answered ${proxyStatus}`, { fix: `check HTTPS_PROXY, or ${BY_HAND}` });
  if (code === 'UND_ERR_CONNECT_TIMEOUT')
    return new Failure('the host did not answer', { retry: true, silent: true });
  return new Failure(CAUSES[code] ?? `the connection failed (${code})`, { retry: code !== 'ENOTFOUND' });
}
