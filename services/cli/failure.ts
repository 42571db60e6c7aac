import { GridlakeError, userFacing } from '../base/errors.js';
import { terminal } from './terminal.js';

/** Prints an error without a stack trace, and returns the exit code. */
export function reportFailure(error: unknown): number {
  const shown = userFacing(error);
  terminal.clear();
  process.stderr.write(`Error: ${terminal.shown(shown.message)}\n`);
  if (process.env.GRIDLAKE_DEBUG) console.error(error);
  return error instanceof GridlakeError ? (error.details.exitCode ?? 1) : 1;
}
