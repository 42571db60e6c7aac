import type { Batch, TextColumn } from '../base/columns/batch.js';
import { numbersOf } from '../base/columns/reshape.js';
import type { Snapshot } from './snapshot.js';
import { scanHours } from './stretches.js';
import { HOUR_MS } from '../base/durations.js';
import { hasDataset } from './manifest.js';
import { readPart } from './read-part.js';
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

/** The column that tells an hour's rows apart, in the datasets that have several. */
const SOURCE_COLUMNS = { generation: 'fuel', supply: 'origin' } as const;

/** Hours in a row from the time `first`, and the step that each is added up in. */
export interface Steps {
  first: number;
  stepOfHour: Uint32Array;
  count: number;
}

export interface SourceTotals {
  /** By fuel or origin, the total of each step. It is NaN where that source has no figure. */
  totals: Map<string, Float64Array>;
  /** For each hour, 1 if any source has a figure, and else NaN. */
  hasFigure: Float64Array;
}

function addRows(
  { length, columns }: Batch,
  [sourceName, measure]: readonly [string, string],
  zone: string,
  { first, stepOfHour, count }: Steps,
  { totals, hasFigure }: SourceTotals,
): void {
  const [times, figures] = [columns.datetime as Float64Array, columns[measure] as Float64Array];
  const { codes, values } = columns[sourceName] as TextColumn;
  const zones = columns.zone as TextColumn | undefined;
  const zoneCode = zones?.values.indexOf(zone);
  const byCode = values.map((source) => totals.get(source!));
  for (let row = 0, time = NaN, hour = -1; row < length; row++) {
    if (times[row] !== time) hour = (((time = times[row]!) - first) / HOUR_MS) | 0;
    const figure = figures[row]!;
    if (hour < 0 || hour >= stepOfHour.length || Number.isNaN(figure)) continue;
    if (zones && zones.codes[row] !== zoneCode) continue;
    const code = codes[row]!;
    if (!byCode[code]) totals.set(values[code]!, (byCode[code] = new Float64Array(count).fill(NaN)));
    const sums = byCode[code];
    const step = stepOfHour[hour]!;
    sums[step] = Number.isNaN(sums[step]) ? figure : sums[step]! + figure;
    hasFigure[hour] = 1;
  }
}

/** A zone's fuels or origins. They are added up as they are read, since ten years have millions of rows. */
export async function readZoneSources(
  snapshot: Snapshot,
  zone: string,
  dataset: keyof typeof SOURCE_COLUMNS,
  measure: 'mw' | 'share_pct',
  steps: Steps,
): Promise<SourceTotals> {
  const hours = steps.stepOfHour.length;
  const found: SourceTotals = { totals: new Map(), hasFigure: new Float64Array(hours).fill(NaN) };
  await snapshot.open(dataset);
  if (!hasDataset(snapshot.manifest, dataset)) return found;
  const period = { from: steps.first, until: steps.first + hours * HOUR_MS };
  const { files } = await datasetFiles(snapshot, dataset, { format: 'parquet', zones: [zone], period });
  const names = [SOURCE_COLUMNS[dataset], measure] as const;
  try {
    for (const file of files) {
      const held = snapshot.manifest.parts[dataset][file.part]!.zones;
      if (!held.some((span) => span.zone === zone)) continue;
      const isAlone = held.length === 1;
      const read = ['datetime', ...names, ...(isAlone ? [] : ['zone'])];
      for await (const batch of readPart(await snapshot.localFile(file), read, true, isAlone ? period : zone))
        if ('datetime' in batch.columns) addRows(batch, names, zone, steps, found);
    }
  } catch (error) {
    await snapshot.blameDamage(files, error);
  }
  return found;
}
