// A command that runs until it is stopped, and logs lines of JSON.
import { GridlakeError } from '../base/errors.js';
import { withPlaces } from '../base/suggestions.js';
import type { Log } from '../commands/command.js';
import { reportFailure } from './failure.js';
import { terminal } from './terminal.js';

const log: Log = (level, event, fields) => {
  const line = JSON.stringify({ time: new Date(), level, event, ...fields }, (_, value: unknown) =>
    typeof value === 'string' ? withPlaces(value, terminal.places) : value,
  );
  process.stdout.write(`${line}\n`);
};

/** Other commands end well when their reader leaves. A scheduler must fail, so that its supervisor starts it again. */
function stopWithoutLog(stop: AbortController): AbortSignal {
  const failure = new AbortController();
  // Standard error is often the same pipe.
  process.stderr.on('error', () => {});
  process.stdout.removeAllListeners('error').on('error', ({ message }: Error) => {
    const fix = 'keep the reader of its standard output running, or send that to a file';
    failure.abort(
      new GridlakeError(`the scheduler stopped, since its log cannot be written: ${message}`, { fix }),
    );
    stop.abort();
  });
  return failure.signal;
}

export async function untilStopped(work: (stop: AbortSignal, log: Log) => Promise<void>): Promise<never> {
  const stop = new AbortController();
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => stop.abort());
  const logFailure = stopWithoutLog(stop);
  await work(stop.signal, log);
  // It may have given up on something that is still waiting.
  process.exit(logFailure.aborted ? reportFailure(logFailure.reason) : 0);
}
