import { open } from 'node:fs/promises';
import { unescape } from 'node:querystring';
import { type Dispatcher, EnvHttpProxyAgent, request } from 'undici';
import { codeOf } from '../../base/errors.js';
import { version } from '../../base/version.js';
import { byteSize } from '../../base/words.js';
import { kindOf, readHead } from '../file-kind.js';
import { LIMITS } from '../../base/limits.js';
import { BY_HAND, Failure, networkFailure, SIGN_IN, statusFailure } from './failure.js';
import { proxyFrom } from './proxy.js';

/** What tells whether a file has changed without reading it, such as its ETag. */
export type Stamp = Record<string, string | number>;

export interface Download {
  url: URL;
  path: string;
  known: Stamp | undefined;
  /** How long the server has to start its answer. */
  waitMs: number;
  deadline: number;
  signal: AbortSignal;
  /** How long it has to accept the connection, where that is less. */
  connectMs?: number;
  /** Statuses besides 200 that are an answer, and no failure. */
  telling?: readonly number[];
  /** Whoever reads it will notice a cut, as in JSON. */
  showsItsEnd?: boolean;
  /** Where the limit is lower than that of any download. */
  mostBytes?: number;
}

export interface Downloaded {
  status: number;
  path: string;
  stamp?: Stamp;
}

type Response = Dispatcher.ResponseData<unknown>;

const MOST_REDIRECTS = 10;
/** A pause within the body may last this many times the wait for its start. */
const STALL_FACTOR = 5;

const headerOf = ({ headers }: Response, name: string): string | undefined => [headers[name]].flat()[0];

function headersFor(target: URL, { url, known }: Download): Record<string, string> {
  const headers: Record<string, string> = { 'user-agent': `gridlake/${version()}` };
  // A password is for the host it was given for, and not for one that a redirect names.
  const { username, password } = target.username === '' && target.origin === url.origin ? url : target;
  if (username || password)
    headers.authorization = `Basic ${Buffer.from(`${unescape(username)}:${unescape(password)}`).toString('base64')}`;
  if (known?.etag) headers['if-none-match'] = String(known.etag);
  else if (known?.modified) headers['if-modified-since'] = String(known.modified);
  return headers;
}

/** undici's own redirects would go from HTTPS to HTTP. */
function redirectTarget(from: URL, location: string): URL {
  const target = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (target && (target.protocol === 'https:' || target.protocol === from.protocol)) return target;
  throw new Failure('the server redirects to an address that is not valid, or not secure');
}

function stampOf(response: Response): Stamp | undefined {
  const etag = headerOf(response, 'etag');
  if (etag) return { etag };
  const modified = headerOf(response, 'last-modified');
  // This date counts whole seconds, so it would miss a second change within the one that it names.
  return modified && modified !== headerOf(response, 'date') ? { modified } : undefined;
}

async function save(
  response: Response,
  { path, showsItsEnd, mostBytes = LIMITS.unpackedBytes }: Download,
  onChunk: () => void,
): Promise<void> {
  const checkSize = (bytes: number): void => {
    if (bytes > mostBytes) throw new Failure(`it is larger than the limit of ${byteSize(mostBytes)}`);
  };
  checkSize(Number(headerOf(response, 'content-length')));
  const file = await open(path, 'w');
  try {
    let size = 0;
    onChunk();
    for await (const chunk of response.body as AsyncIterable<Buffer>) {
      checkSize((size += chunk.length));
      await file.writeFile(chunk);
      onChunk();
    }
  } finally {
    await file.close();
  }
  if (response.statusCode !== 200) return;
  const kind = kindOf(readHead(path));
  if (kind === 'web-page')
    throw new Failure('the server sent a web page, not data, perhaps to sign in', { fix: SIGN_IN });
  const framed = headerOf(response, 'content-length') ?? headerOf(response, 'transfer-encoding');
  // Archives and Parquet show by themselves whether they are whole.
  if (!framed && !showsItsEnd && !['zip', 'gzip', 'parquet'].includes(kind))
    throw new Failure('the server does not say where the file ends, so a cut would go unnoticed', {
      fix: BY_HAND,
    });
}

/** One try. Resolves to undefined when the server says that the file has not changed. */
export async function download(job: Download): Promise<Downloaded | undefined> {
  const { path, waitMs } = job;
  const stop = new AbortController();
  const abort = (): void => stop.abort(job.signal.reason);
  let timer: NodeJS.Timeout | undefined;
  function allow(ms: number, failure: string): void {
    const left = job.deadline - Date.now();
    const late = (): Failure =>
      left < ms
        ? new Failure(`it took longer than the limit of ${LIMITS.downloadSeconds} s`)
        : new Failure(`${failure} for ${ms / 1000} s`, {
            retry: true,
            silent: true,
            fix: `allow more seconds with GRIDLAKE_HTTP_TIMEOUT, or ${BY_HAND}`,
          });
    clearTimeout(timer);
    if (left <= 0) throw late();
    timer = setTimeout(() => stop.abort(late()), Math.min(ms, left));
  }

  job.signal.throwIfAborted();
  job.signal.addEventListener('abort', abort);
  let dispatcher: Dispatcher | undefined;
  try {
    // The signal also reaches the sockets, so that one which is still connecting ends with the try.
    const connect = { signal: stop.signal, timeout: job.connectMs ?? 0 };
    dispatcher = new EnvHttpProxyAgent({
      httpProxy: proxyFrom('HTTP_PROXY'),
      httpsProxy: proxyFrom('HTTPS_PROXY'),
      proxyTunnel: false,
      connect,
      proxyTls: connect,
      headersTimeout: 0,
      bodyTimeout: 0,
    });
    // An abort does not end a request that is waiting for a proxy's tunnel.
    stop.signal.addEventListener('abort', () => void dispatcher!.destroy().catch(() => {}));
    for (let target = job.url, redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      allow(waitMs, 'the server did not answer');
      const address = target.origin + target.pathname + target.search;
      const response = await request(address, {
        dispatcher,
        headers: headersFor(target, job),
        signal: stop.signal,
      });
      const { statusCode, body } = response;
      // A body that is left unread fails when its connection is closed.
      body.on('error', () => {});
      const location = headerOf(response, 'location');
      if ([301, 302, 303, 307, 308].includes(statusCode) && location) {
        target = redirectTarget(target, location);
        body.destroy();
        continue;
      }
      if (statusCode === 304 && job.known) return undefined;
      if (statusCode !== 200 && !job.telling?.includes(statusCode))
        throw statusFailure(statusCode, headerOf(response, 'retry-after'));
      await save(response, job, () => allow(waitMs * STALL_FACTOR, 'the file stopped arriving'));
      return { status: statusCode, path, stamp: stampOf(response) };
    }
    throw new Failure(`the server redirects more than ${MOST_REDIRECTS} times`);
  } catch (error) {
    stop.signal.throwIfAborted();
    const isDisk = /^(ENOSPC|EDQUOT|EFBIG|EROFS)$/.test(codeOf(error) ?? '');
    throw error instanceof Failure || isDisk ? error : networkFailure(error);
  } finally {
    clearTimeout(timer);
    job.signal.removeEventListener('abort', abort);
    await dispatcher?.destroy();
  }
}
