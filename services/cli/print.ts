import type { Schema } from '../base/columns/schema.js';
import { printableLines } from '../base/printable.js';
import type { Table } from '../commands/command.js';
import type { OutFile } from './out-file.js';
import { type Pages, textOf } from './row-text.js';
import { terminal } from './terminal.js';
import type { ProvenanceRecord } from '../lake/provenance-record.js';

/** Where rows go: to standard output in some form, or to a file. */
export type Output = { format: 'table' | 'csv' | 'json'; path?: undefined } | OutFile;

/** Called only if a file is written. */
type Provenance = () => Promise<ProvenanceRecord>;

const PAGE_ROWS = 4096;

export function printLines(...lines: string[]): void {
  terminal.clear();
  process.stdout.write(`${terminal.shown(lines.join('\n'))}\n`);
}

/** A pipe gets the text as it is, and a terminal nothing that it would obey. Waits for a slow reader. */
function write(text: string): Promise<unknown> {
  terminal.clear();
  return new Promise((resolve) =>
    process.stdout.write(process.stdout.isTTY ? printableLines(text) : text, resolve),
  );
}

/** Prints each page as it comes, so that no length is too much. */
export async function printPages(
  columns: Schema,
  pages: Pages,
  output: Output,
  provenance: Provenance,
): Promise<void> {
  if (output.path !== undefined)
    return (await import('./out-file.js')).writeOutFile(output, columns, pages, await provenance());
  for await (const text of textOf(columns, pages, output.format === 'csv' ? 'csv' : 'json'))
    await write(text);
}

export async function printRows(
  { columns, rows, marks }: Table,
  output: Output,
  provenance: Provenance,
): Promise<void> {
  if (output.format === 'table') {
    for (const page of (await import('../base/text-table.js')).tablePages(columns, rows, marks))
      await write(page);
    return;
  }
  const pages = Array.from({ length: Math.ceil(rows.length / PAGE_ROWS) }, (_, page) =>
    rows.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS),
  );
  await printPages(columns, pages, output, provenance);
}
