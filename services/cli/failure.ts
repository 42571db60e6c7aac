import { GridlakeError, userFacing } from '../runtime/errors.js';
import { printableLines } from '../runtime/printable.js';
import { terminal } from './terminal.js';

/** Prints an error without a stack trace, and returns the exit code. */
export function reportFailure(error: unknown): number {
  const shown = userFacing(error);
  terminal.clear();
  process.stderr.write(`Error: ${printableLines(shown.message)}\n`);
  if (process.env.GRIDLAKE_DEBUG) console.error(error);
  return error instanceof GridlakeError ? (error.details.exitCode ?? 1) : 1;
}
