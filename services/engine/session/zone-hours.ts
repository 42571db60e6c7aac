import { numbersOf } from '../../columns/reshape.js';
import { withDatabase } from '../../duckdb/database.js';
import { quoteText } from '../../duckdb/quote.js';
import { scanParquet, selectList } from '../../duckdb/scan.js';
import type { Snapshot } from '../../lake/snapshot.js';
import { HOUR_MS } from '../../runtime/durations.js';
import { datasetFiles } from './scope.js';

/** Columns of one zone, with a cell for every hour from `first` to `last`. NaN stands for a missing value. */
export async function readZoneHours<Name extends string>(
  snapshot: Snapshot,
  zone: string,
  { first, last }: { first: number; last: number },
  names: readonly Name[],
): Promise<Record<Name, Float64Array>> {
  const period = { from: first, until: last + 1 };
  const { files } = await datasetFiles(snapshot, 'electricity', { format: 'parquet', zones: [zone], period });
  const paths = await Promise.all(files.map(async (file) => (await snapshot.localFile(file)).path));
  const length = Math.max(0, Math.floor((last - first) / HOUR_MS) + 1);
  const columns = names.map((name) => [name, new Float64Array(length).fill(NaN)] as const);
  const sql = `SELECT ${selectList(['datetime', ...names])} FROM ${scanParquet(paths)}
    WHERE zone = ${quoteText(zone)} AND epoch_us(datetime) BETWEEN ${first * 1000} AND ${last * 1000}`;
  await withDatabase(async (database) => {
    for await (const batch of database.query(sql)) {
      const times = numbersOf(batch, 'datetime');
      for (const [name, cells] of columns) {
        const values = numbersOf(batch, name);
        for (let row = 0; row < batch.length; row++) cells[(times[row]! - first) / HOUR_MS] = values[row]!;
      }
    }
  }).catch((error) => snapshot.blameDamage(files, error));
  return Object.fromEntries(columns) as Record<Name, Float64Array>;
}
