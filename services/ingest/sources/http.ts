import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LIMITS } from '../limits.js';
import { DownloadError } from './download-error.js';
import { BY_HAND, Failure } from './http-failure.js';
import type { Source } from './source.js';
import { withoutSecrets } from './url.js';

const ATTEMPTS = 4;
/** A silent host costs its whole wait each time, and `npm start` must give up within seconds. */
const SILENT_ATTEMPTS = 2;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 60_000;

const firstWaitMs = (): number => (Number(process.env.GRIDLAKE_HTTP_TIMEOUT) || 3) * 1000;

/** A file behind a URL, fetched with retries and only if it has changed. */
export function httpSource(url: URL): Source {
  const name = withoutSecrets(url.href);
  const fail = (
    reason: string,
    fix = `check the address and your connection, or ${BY_HAND}`,
  ): DownloadError => new DownloadError(`the download failed: ${reason}`, { file: name, fix });

  const fetch: Source['fetch'] = async (known, context) => {
    const { download } = await import('./http-download.js');
    const path = join(context.folder, randomUUID());
    const deadline = Date.now() + LIMITS.downloadSeconds * 1000;
    for (let attempt = 1, silences = 0; ; attempt++) {
      try {
        const waitMs = firstWaitMs() * 2 ** silences;
        return await download({ url, path, known, waitMs, deadline, signal: context.signal });
      } catch (error) {
        context.signal.throwIfAborted();
        if (!(error instanceof Failure)) throw error;
        const { retry, silent, retryAfterMs = 0, fix } = error.advice;
        if (silent) silences++;
        if (!retry || attempt === ATTEMPTS || silences === SILENT_ATTEMPTS)
          throw fail(`${error.message}${attempt > 1 ? ` (${attempt} tries)` : ''}`, fix);
        if (retryAfterMs > LONGEST_PAUSE_MS)
          throw fail(
            `${error.message}, and asks to wait ${Math.ceil(retryAfterMs / 1000)} s`,
            'try again later',
          );
        // The spread keeps downloads that failed together from coming back together.
        const pause = Math.max(retryAfterMs, FIRST_PAUSE_MS * 2 ** (attempt - 1) * (1 + Math.random() / 4));
        await sleep(pause, undefined, { signal: context.signal }).catch(() =>
          context.signal.throwIfAborted(),
        );
      }
    }
  };
  return { name, origin: name, remote: true, fetch };
}
