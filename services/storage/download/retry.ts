import { setTimeout as sleep } from 'node:timers/promises';
import { LIMITS } from '../../base/limits.js';
import { type DownloadError, Failure } from './failure.js';
import type { Download, Downloaded } from './request.js';

const ATTEMPTS = 4;
/** A silent host costs its whole wait each time, and `npm start` must give up within seconds. */
const SILENT_ATTEMPTS = 2;
const FIRST_PAUSE_MS = 250;

/** How long to bear with a host, and what to tell the user after that. */
export interface Patience {
  firstByteSeconds: number;
  /** The longest Retry-After that is waited for. */
  longestPauseMs: number;
  /** So many answers of "too many requests" do not count as failed tries. */
  refusals?: number;
  beforeTry?: () => Promise<void>;
  /** Told when the host asks for a pause. */
  onPause?: (ms: number) => void;
  fail(reason: string, fix: string | undefined): DownloadError;
}

/** undici's own retries would wait less than a long Retry-After asks, and cannot start a cut body again. */
export async function downloadWithRetries(
  job: Omit<Download, 'waitMs' | 'deadline'>,
  patience: Patience,
): Promise<Downloaded | undefined> {
  const { download } = await import('./request.js');
  const { signal } = job;
  const firstWaitMs = (Number(process.env.GRIDLAKE_HTTP_TIMEOUT) || patience.firstByteSeconds) * 1000;
  const deadline = Date.now() + LIMITS.downloadSeconds * 1000;
  for (let attempt = 1, silences = 0, excused = 0; ; attempt++) {
    await patience.beforeTry?.();
    try {
      return await download({ ...job, waitMs: firstWaitMs * 2 ** silences, deadline });
    } catch (error) {
      signal.throwIfAborted();
      if (!(error instanceof Failure)) throw error;
      const { retry, silent, tooMany, retryAfterMs = 0, fix } = error.advice;
      if (silent) silences++;
      if (tooMany && excused < (patience.refusals ?? 0)) excused++;
      if (retryAfterMs > 0) patience.onPause?.(retryAfterMs);
      if (!retry || attempt - excused === ATTEMPTS || silences === SILENT_ATTEMPTS)
        throw patience.fail(`${error.message}${attempt > 1 ? ` (${attempt} tries)` : ''}`, fix);
      if (retryAfterMs > patience.longestPauseMs)
        throw patience.fail(
          `${error.message}, and asks to wait ${Math.ceil(retryAfterMs / 1000)} s`,
          'try again later',
        );
      // The spread keeps downloads that failed together from coming back together.
      const backOff = FIRST_PAUSE_MS * 2 ** (Math.min(attempt, ATTEMPTS) - 1) * (1 + Math.random() / 4);
      await sleep(Math.max(retryAfterMs, backOff), undefined, { signal }).catch(() =>
        signal.throwIfAborted(),
      );
    }
  }
}
