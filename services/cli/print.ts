import type { Result } from '../publish/result.js';
import { printableLines } from '../runtime/printable.js';
import type { Output } from './flags.js';
import { terminal } from './terminal.js';

export function printLines(...lines: string[]): void {
  terminal.clear();
  process.stdout.write(`${printableLines(lines.join('\n'))}\n`);
}

export async function printRows(
  { columns, rows }: Omit<Result, 'name'>,
  output: Output = 'table',
): Promise<void> {
  terminal.clear();
  const text =
    output === 'table'
      ? (await import('../runtime/text-table.js')).formatTable(columns, rows)
      : output === 'csv'
        ? (await import('../publish/result-csv.js')).resultCsv({ columns, rows })
        : `[${rows.map((row) => `\n${JSON.stringify(row)}`).join()}\n]\n`;
  // A pipe gets the text as it is, and a terminal nothing that it would obey.
  process.stdout.write(process.stdout.isTTY ? printableLines(text) : text);
}

export const isTable = (output: Output | undefined): boolean => (output ?? 'table') === 'table';
