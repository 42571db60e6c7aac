import { numbersOf } from '../base/columns/reshape.js';
import type { Snapshot } from './snapshot.js';
import { scanHours } from './stretches.js';
import { HOUR_MS } from '../base/durations.js';
import { datasetFiles } from './scope.js';

/**
 * The one reader of a zone's hours. Each column has a cell for every hour from `first` to `last`, and NaN stands for a
 * missing value.
 */
export async function readZoneHours<Name extends string>(
  snapshot: Snapshot,
  zone: string,
  { first, last }: { first: number; last: number },
  names: readonly Name[],
): Promise<Record<Name, Float64Array>> {
  const period = { from: first, until: last + 1 };
  const { files } = await datasetFiles(snapshot, 'electricity', { format: 'parquet', zones: [zone], period });
  const parts = await Promise.all(files.map((file) => snapshot.localFile(file)));
  const length = Math.max(0, Math.floor((last - first) / HOUR_MS) + 1);
  const columns = names.map((name) => [name, new Float64Array(length).fill(NaN)] as const);
  try {
    for (const part of parts) {
      // Starting DuckDB takes longer than decoding a zone.
      for await (const { batch, stretches } of scanHours(part, names, zone)) {
        for (const stretch of stretches) {
          const hour = (stretch.first - first) / HOUR_MS;
          const start = stretch.start + Math.max(0, -hour);
          const end = Math.min(stretch.end, stretch.start + length - hour);
          for (const [name, cells] of start < end ? columns : [])
            cells.set(numbersOf(batch, name).subarray(start, end), Math.max(0, hour));
        }
      }
    }
  } catch (error) {
    await snapshot.blameDamage(files, error);
  }
  return Object.fromEntries(columns) as Record<Name, Float64Array>;
}
