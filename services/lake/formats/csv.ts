import type { Batch } from '../../base/columns/batch.js';
import { quoteCsv } from '../../base/columns/cell-text.js';
import { baseType, type Schema } from '../../base/columns/schema.js';
import { streamQuery } from '../../duckdb/database.js';
import { scanCsv, selectList } from '../../duckdb/scan.js';
import { encodeRows } from './cells.js';
import { csvCell } from './csv-cells.js';

const COMMA = Buffer.from(',');
const NEWLINE = Buffer.from('\n');

/** The file's bytes, piece by piece. A piece is only valid until the next is asked for. */
export function* encodeCsv(schema: Schema, batches: Iterable<Batch>): Generator<Uint8Array> {
  yield Buffer.from(`${Object.keys(schema).map(quoteCsv).join(',')}\n`);
  for (const { length, columns } of batches) {
    const cells = Object.entries(schema).flatMap(([name, type]) => [
      csvCell(baseType(type), columns[name]!),
      COMMA,
    ]);
    for (const { data } of encodeRows(cells.with(-1, NEWLINE), length)) yield data;
  }
}

export const readCsv = (
  path: string,
  schema: Schema,
  names: readonly string[],
  rows: number,
): AsyncGenerator<Batch> => streamQuery(`SELECT ${selectList(names)} FROM ${scanCsv([path], schema)}`, rows);
