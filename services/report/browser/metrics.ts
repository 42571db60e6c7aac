import type { Place, Results } from './figures.js';
import { type Column, numberColumn, textColumn } from './kit/table.js';

export const CARBON = {
  key: 'carbon_intensity',
  title: 'Carbon intensity',
  unit: 'gCO₂eq/kWh',
  suffix: '',
  max: undefined,
} as const;

export const CFE = {
  key: 'cfe',
  title: 'Carbon-free energy',
  unit: '% of electricity',
  suffix: '%',
  max: 100,
} as const;

export const METRICS = [CARBON, CFE];
export type Metric = (typeof METRICS)[number];

type Means = Pick<Results['query2_monthly'], 'avg_carbon_intensity' | 'avg_cfe'>;

export const meanOf = (row: Means | undefined, { key }: Metric): number | null => row?.[`avg_${key}`] ?? null;

export const MEAN_COLUMNS: Column<Means>[] = METRICS.map((metric) =>
  numberColumn(metric.title, metric.unit, 2, (row) => meanOf(row, metric)),
);

export const ZONE_COLUMN = textColumn<{ place: Place }>('Zone', ({ place }) => `${place.name} (${place.id})`);
export const HOURS_COLUMN = numberColumn<{ hours: number }>('Hours', undefined, 0, (row) => row.hours);
export const YEAR_COLUMN = textColumn<{ year: number }>('Year', (row) => String(row.year));
