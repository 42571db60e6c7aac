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

export async function* readParquet(path: string, names: readonly string[]): AsyncGenerator<Batch> {
  const database = await Database.open({ threads: '1' });
  try {
    const rows = await database.number(`SELECT count(*) FROM ${scanParquet([path])}`);
    yield* database.stream(`SELECT ${selectList(names)} FROM ${scanParquet([path])}`, rows);
  } finally {
    database.close();
  }
}
