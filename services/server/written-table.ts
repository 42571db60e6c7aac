// A table is written out by the worker that made it, since megabytes of rows would hold up the server's thread.
import type { Row } from '../base/columns/schema.js';
import type { Answer } from '../commands/answer.js';
import type { Notes } from '../commands/notes.js';
import { type LakeOptions, storageOf } from '../lake/open.js';
import { resultCsv } from '../publish/result-csv.js';

export type Form = { isCsv: boolean };

export interface WrittenTable {
  body: Uint8Array;
  /** Of a CSV, which has no place for them. */
  notes?: Notes;
}

export async function writeTable(
  { columns, rows, total, basis, warnings }: Omit<Answer, 'used'> & { total?: Row },
  lake: LakeOptions,
  isCsv: boolean,
): Promise<WrittenTable> {
  const place = (await storageOf(lake)).locate();
  // A warning is written for the lake's owner, and may name its place.
  const shown = (warning: string): string => warning.split('\nFix:')[0]!.replaceAll(place, 'the lake');
  const notes = { basis, warnings: warnings.map(shown) };
  return isCsv
    ? { body: Buffer.from(resultCsv({ columns, rows })), notes }
    : { body: Buffer.from(JSON.stringify({ rows, total, ...notes })) };
}
