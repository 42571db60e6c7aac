import type { RowOf, Schema } from '../../columns/schema.js';
import { type Dataset, ELECTRICITY, PLANTS } from '../../lake/datasets.js';
import type { RowFilter } from '../session/job-inputs.js';

/** The datasets as jobs see them: `electricity` gains the UTC year and month. */
export const JOB_DATASETS = {
  electricity: { ...ELECTRICITY, year: 'int', month: 'int' },
  plants: PLANTS,
} as const satisfies Record<Dataset, Schema>;

export type ElectricityRow = RowOf<typeof JOB_DATASETS.electricity>;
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
