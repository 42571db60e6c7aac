import { Option } from 'commander';
import type { Answer } from '../commands/answer.js';
import type { Output } from './flags.js';
import { isTable, printLines, printRows } from './print.js';
import { terminal } from './terminal.js';

export const factorOption = (): Option =>
  new Option('--factor <factor>', 'which carbon intensity (default: direct)').choices([
    'direct',
    'lifecycle',
  ]);

/** The basis stands under a table. Beside CSV or JSON it goes to standard error, so that the output stays one table. */
export function printBasis(answer: Omit<Answer, 'rows'>, output: Output | undefined): void {
  if (!isTable(output)) for (const line of answer.basis) terminal.notice(line);
  else if (answer.basis.length > 0) printLines('', ...answer.basis);
  for (const warning of answer.warnings) terminal.notice(`Warning: ${warning}`);
}

export async function printAnswer(answer: Answer, output: Output | undefined): Promise<void> {
  await printRows(answer, output);
  printBasis(answer, output);
}
