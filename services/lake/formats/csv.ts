import { Database } from '../../duckdb/database.js';
import { scanCsv, selectList } from '../../duckdb/scan.js';
import type { Batch } from '../batch.js';
import { baseType, type Schema } from '../schema.js';
import { cellWriter, quoteCsv } from './csv-cells.js';

const CHUNK_BYTES = 1 << 20;
const COMMA = 44;
const NEWLINE = 10;

/** The file's bytes, piece by piece. A piece is only valid until the next is asked for. */
export function* encodeCsv(schema: Schema, batches: Iterable<Batch>): Generator<Uint8Array> {
  yield Buffer.from(`${Object.keys(schema).map(quoteCsv).join(',')}\n`);
  let out = Buffer.alloc(0);
  for (const batch of batches) {
    const cells = Object.entries(schema).map(([name, type]) =>
      cellWriter(baseType(type), batch.columns[name]!),
    );
    const needed = cells.reduce((sum, cell) => sum + cell.mostBytes + 1, CHUNK_BYTES);
    if (out.length < needed) out = Buffer.allocUnsafe(needed * 2);
    for (let row = 0; row < batch.length;) {
      let offset = 0;
      for (; row < batch.length && offset < CHUNK_BYTES; row++) {
        for (const cell of cells) {
          offset = cell.write(row, out, offset);
          out[offset++] = COMMA;
        }
        out[offset - 1] = NEWLINE;
      }
      yield out.subarray(0, offset);
    }
  }
}

export async function* readCsv(
  path: string,
  schema: Schema,
  names: readonly string[],
): AsyncGenerator<Batch> {
  const database = await Database.open({ threads: '1' });
  try {
    yield* database.query(`SELECT ${selectList(names)} FROM ${scanCsv([path], schema)}`);
  } finally {
    database.close();
  }
}
