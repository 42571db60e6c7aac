import type { Batch } from '../../base/columns/batch.js';
import type { Schema } from '../../base/columns/schema.js';
import { withDatabase } from '../../duckdb/database.js';
import { loadBatches } from '../../duckdb/load.js';
import { quoteText } from '../../duckdb/quote.js';

/** `meanwhile` runs on this thread while DuckDB writes on its own. */
export function writeParquet(
  path: string,
  schema: Schema,
  batches: AsyncIterable<Batch> | Iterable<Batch>,
  meanwhile?: () => void,
  groupRows = 122_880,
): Promise<void> {
  return withDatabase(async (database) => {
    // It is never committed, which would copy the table once more.
    await database.run('BEGIN');
    const rows = await loadBatches(database, 'rows', schema, batches);
    // Snappy is the one codec that every Parquet reader has.
    const written = database.run(
      `COPY (${rows}) TO ${quoteText(path)} (FORMAT parquet, COMPRESSION snappy, ROW_GROUP_SIZE ${groupRows})`,
    );
    try {
      meanwhile?.();
    } finally {
      await written;
    }
  });
}
