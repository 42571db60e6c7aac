import type { Batch } from '../../columns/batch.js';
import type { Schema } from '../../columns/schema.js';
import { streamQuery, withDatabase } from '../../duckdb/database.js';
import { loadBatches } from '../../duckdb/load.js';
import { quoteText } from '../../duckdb/quote.js';
import { scanParquet, selectList } from '../../duckdb/scan.js';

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

/** Reads the named columns of `rows` rows: all that the file has, or those from `start` on. */
export function readParquet(
  path: string,
  names: readonly string[],
  rows: number,
  start?: number,
): AsyncGenerator<Batch> {
  const where = start === undefined ? '' : ` WHERE file_row_number BETWEEN ${start} AND ${start + rows - 1}`;
  return streamQuery(`SELECT ${selectList(names)} FROM ${scanParquet([path])}${where}`, rows);
}
