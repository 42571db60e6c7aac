import { Database, withDatabase } from '../../duckdb/database.js';
import { loadBatches } from '../../duckdb/load.js';
import { quoteText } from '../../duckdb/quote.js';
import { scanParquet, selectList } from '../../duckdb/scan.js';
import type { Batch } from '../batch.js';
import type { Schema } from '../schema.js';

export function writeParquet(
  path: string,
  schema: Schema,
  batches: AsyncIterable<Batch> | Iterable<Batch>,
): Promise<void> {
  return withDatabase(async (database) => {
    const rows = await loadBatches(database, 'rows', schema, batches);
    // Snappy is the one codec that every Parquet reader has.
    await database.run(`COPY (${rows}) TO ${quoteText(path)} (FORMAT parquet, COMPRESSION snappy)`);
  });
}

/** Reads the named columns of every row, or of a range of rows. */
export async function* readParquet(
  path: string,
  names: readonly string[],
  range?: { start: number; rows: number },
): AsyncGenerator<Batch> {
  const database = await Database.open({ threads: '1' });
  try {
    const scan = scanParquet([path]);
    const rows = range?.rows ?? (await database.number(`SELECT count(*) FROM ${scan}`));
    const where = range ? ` WHERE file_row_number BETWEEN ${range.start} AND ${range.start + rows - 1}` : '';
    yield* database.stream(`SELECT ${selectList(names)} FROM ${scan}${where}`, rows);
  } finally {
    database.close();
  }
}
