import type { TextColumn } from '../../columns/batch.js';
import { numbersOf } from '../../columns/reshape.js';
import { pickColumns } from '../../columns/schema.js';
import { schemaOf } from '../../lake/datasets.js';
import { readParquet } from '../../lake/formats/parquet-read.js';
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
  const parts = await Promise.all(files.map((file) => snapshot.localFile(file)));
  const length = Math.max(0, Math.floor((last - first) / HOUR_MS) + 1);
  const columns = names.map((name) => [name, new Float64Array(length).fill(NaN)] as const);
  const schema = pickColumns(schemaOf('electricity'), ['datetime', 'zone', ...names]);
  try {
    for (const { path, rows } of parts) {
      // Starting DuckDB takes longer than decoding a zone.
      for (const batch of readParquet(path, schema, rows, true, zone)) {
        const [times, zones] = [numbersOf(batch, 'datetime'), batch.columns.zone as TextColumn];
        const code = zones.values.indexOf(zone);
        const [start, end] = [zones.codes.indexOf(code), zones.codes.lastIndexOf(code)];
        for (const [name, cells] of start < 0 ? [] : columns) {
          const values = numbersOf(batch, name);
          for (let row = start; row <= end; row++) {
            const hour = (times[row]! - first) / HOUR_MS;
            if (hour >= 0 && hour < length) cells[hour] = values[row]!;
          }
        }
      }
    }
  } catch (error) {
    await snapshot.blameDamage(files, error);
  }
  return Object.fromEntries(columns) as Record<Name, Float64Array>;
}
