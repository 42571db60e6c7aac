import { readOutput, writeOutput } from '../../publish/out-folder.js';
import { GridlakeError } from '../../base/errors.js';

export const HEARTBEAT_MS = 5_000;
const SILENCE_MS = 30_000;
const FAILURES_ALLOWED = 2;
const FILE = '.scheduler.json';

export interface Health {
  /** Epoch milliseconds, or 0 once the scheduler has stopped. */
  beat: number;
  failuresInARow: number;
  lastError: string | null;
  /** Epoch milliseconds: when the first run since the last success was due, plus a run's time limit. */
  successDueBy: number;
}

export const writeHealth = (out: string, health: Health): Promise<string> =>
  writeOutput(out, FILE, JSON.stringify(health));

/** Throws unless a scheduler is running on this output folder, and its runs succeed in time. */
export async function checkHealth(out: string): Promise<void> {
  const {
    beat = 0,
    failuresInARow = 0,
    lastError,
    successDueBy = Infinity,
  } = JSON.parse((await readOutput(out, FILE)) ?? '{}') as Partial<Health>;
  // A beat from the future would otherwise vouch for a dead scheduler until the clock caught up.
  if (Math.abs(Date.now() - beat) > SILENCE_MS) {
    throw new GridlakeError('no scheduler is running on this output folder', {
      file: out,
      fix: 'start `gridlake schedule`, or give the --out of the one that runs',
    });
  }
  if (failuresInARow > FAILURES_ALLOWED)
    throw new GridlakeError(`the last ${failuresInARow} runs failed. The last one: ${lastError}`);
  if (Date.now() > successDueBy) {
    throw new GridlakeError(
      `no run has succeeded for too long: one should have by ${new Date(successDueBy).toISOString()}`,
      {
        file: out,
        fix: "see the scheduler's log for a run that hangs or fails. If runs are only slow, raise --timeout",
      },
    );
  }
}
