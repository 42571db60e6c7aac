import type { Grounds, Screen } from '../commands/command.js';
import type { Call } from '../commands/provenance.js';
import { type Output, printLines, printPages, printRows } from './print.js';
import { terminal } from './terminal.js';

async function confirm(question: string): Promise<boolean> {
  const { createInterface } = await import('node:readline');
  process.stderr.write(`${question} [y/N] `);
  for await (const line of createInterface({ input: process.stdin })) {
    process.stdin.destroy();
    return /^y(es)?$/i.test(line.trim());
  }
  process.stderr.write('\n');
  return false;
}

const provenanceOf = async (call: Call, grounds: Grounds) =>
  (await import('./out-file.js')).checkedRecord(call, grounds);

export const screenFor = (output: Output, call: Call): Screen => ({
  output: output.format,
  lines: printLines,
  notice: (text) => terminal.notice(text),
  rows: (table) => printRows(table, output, () => provenanceOf(call, table)),
  pages: (answer) => printPages(answer.columns, answer.pages, output, () => provenanceOf(call, answer)),
  provenance: (grounds) => provenanceOf({ ...call, isForPage: true }, grounds),
  // The basis stands under a table. Beside CSV or JSON it goes to standard error, so that the output stays one table.
  notes({ basis, warnings }) {
    if (basis.length > 0 && output.format === 'table') printLines('', ...basis);
    else if (basis.length > 0) terminal.notice(basis.join('\n'));
    for (const warning of warnings) terminal.notice(`Warning: ${warning}`);
  },
  confirm,
  outliveReader: () => void process.stdout.removeAllListeners('error').on('error', () => {}),
  untilStopped: async (work) => (await import('./service.js')).untilStopped(work),
});
