// The 13 grids on which forecasts of carbon intensity are commonly scored, from each UTC midnight of late 2021.
import { join } from 'node:path';
import { DAY_MS } from '../../services/base/durations.js';
import { replay } from '../../services/forecast/backtest.js';
import { hourOf } from '../../services/forecast/history.js';
import type { Case } from '../case.js';
import { readColumns } from '../energy-charts.js';
import { type Line, needsData } from '../table.js';

const MIDNIGHTS = Array.from({ length: 184 }, (_, day) => Date.UTC(2021, 6) + day * DAY_MS);

/** The MAPE of days 1 to 4, for life-cycle intensity, as published in BuildSys 2022. */
const CARBONCAST: Record<string, number[] | undefined> = {
  'US-CAL-CISO': [8.08, 11.19, 12.93, 13.62],
  'US-MIDA-PJM': [3.69, 4.93, 5.87, 6.67],
  'US-TEX-ERCO': [9.78, 10.93, 11.61, 12.23],
  'US-NE-ISNE': [5.1, 6.33, 6.97, 7.25],
  SE: [4.29, 5.64, 6.43, 6.74],
  DE: [7.81, 10.69, 12.8, 15.55],
};

const percents = (values: readonly number[]): string =>
  values.map((value) => `${value.toFixed(2)}%`).join(', ');

const measured = (work: string, ours: number[], theirs?: number[]): Line => ({
  work,
  ours: percents(ours),
  against: theirs ? `CarbonCast ${percents(theirs)}` : '',
  ratio: '',
  target: '',
  verdict: 'measured',
});

export const carbonCast: Case = () => {
  const data = process.env.GRIDLAKE_TEST_DATA;
  if (!data) return Promise.resolve([needsData('Forecast beside CarbonCast')]);
  const { times, series } = readColumns(join(data, 'data/day-ahead/benchmark_lifecycle_2020-2021.csv.gz'));
  const grids = [...series].map(([zone, values]) => {
    const intensity = Float64Array.from(values, (value) => value ?? NaN);
    const { rows } = replay({ zone, firstHour: hourOf(times[0]!), intensity }, MIDNIGHTS, 96);
    console.error(`  ${zone}`);
    return { zone, days: rows.slice(-4).map(({ mape_pct }) => mape_pct!) };
  });
  const all = grids.flatMap(({ days }) => days);
  return Promise.resolve([
    ...grids.map(({ zone, days }) => measured(`${zone}: MAPE of days 1 to 4`, days, CARBONCAST[zone])),
    measured(`Mean of ${grids.length} grids and 4 days`, [
      all.reduce((sum, each) => sum + each) / all.length,
    ]),
  ]);
};
