import { readOutput, writeOutput } from '../publish/out-folder.js';
import { GridlakeError } from '../runtime/errors.js';

export const HEARTBEAT_MS = 5_000;
const SILENCE_MS = 30_000;
const FAILURES_ALLOWED = 2;
const FILE = '.scheduler.json';

export interface Health {
  /** Epoch milliseconds, or 0 once the scheduler has stopped. */
  beat: number;
  failuresInARow: number;
  lastError: string | null;
}

export const writeHealth = (out: string, health: Health): Promise<string> =>
  writeOutput(out, FILE, JSON.stringify(health));

/** Throws unless a scheduler is running on this output folder, and its runs are not all failing. */
export async function checkHealth(out: string): Promise<void> {
  const {
    beat = 0,
    failuresInARow = 0,
    lastError,
  } = JSON.parse((await readOutput(out, FILE)) ?? '{}') as Partial<Health>;
  if (Date.now() - beat > SILENCE_MS) {
    throw new GridlakeError('no scheduler is running on this output folder', {
      file: out,
      fix: 'start `gridlake schedule`, with the same --out',
    });
  }
  if (failuresInARow > FAILURES_ALLOWED)
    throw new GridlakeError(`the last ${failuresInARow} runs failed. The last one: ${lastError}`);
}
