import type { Batch } from '../../base/columns/batch.js';
import type { RowOf, Schema } from '../../base/columns/schema.js';
import { type Dataset, DAY_AHEAD, ELECTRICITY, GENERATION, PLANTS, SUPPLY } from '../../lake/datasets.js';
import { monthAt } from '../../base/periods.js';
import type { RowFilter } from '../../lake/scope.js';

/** The datasets as jobs see them: those of hours gain the UTC year and month. */
export const JOB_DATASETS = {
  electricity: { ...ELECTRICITY, year: 'int', month: 'int' },
  plants: PLANTS,
  generation: { ...GENERATION, year: 'int', month: 'int' },
  supply: { ...SUPPLY, year: 'int', month: 'int' },
  day_ahead: { ...DAY_AHEAD, year: 'int', month: 'int' },
} as const satisfies Record<Dataset, Schema>;

/** A row of the dataset `electricity`. */
export type ElectricityRow = RowOf<typeof JOB_DATASETS.electricity>;
export type GenerationRow = RowOf<typeof JOB_DATASETS.generation>;
export type SupplyRow = RowOf<typeof JOB_DATASETS.supply>;
export type DayAheadRow = RowOf<typeof JOB_DATASETS.day_ahead>;
/** A row of the dataset `plants`. */
export type PlantRow = RowOf<typeof JOB_DATASETS.plants>;

export const isDerived = (name: string): name is 'year' | 'month' => name === 'year' || name === 'month';

/** The stored columns that must be read to give the wanted ones, to apply the filter, and to fit recent hours in. */
export function storedColumns(
  wanted: readonly string[],
  { only, period }: RowFilter,
  hasRecent = false,
): string[] {
  const names = [
    ...wanted,
    ...(only ? [only.column] : []),
    ...(period ? ['datetime'] : []),
    ...(hasRecent ? ['zone'] : []),
  ];
  return [...new Set(names.map((name) => (isDerived(name) ? 'datetime' : name)))];
}

export function addYearAndMonth({ length, columns }: Batch): void {
  const times = columns.datetime as Float64Array;
  const years = (columns.year = new Float64Array(length));
  const months = (columns.month = new Float64Array(length));
  for (let row = 0, at = monthAt(0); row < length; row++) {
    const time = times[row]!;
    if (time < at.from || time >= at.until) at = monthAt(time);
    years[row] = at.year;
    months[row] = at.month;
  }
}
