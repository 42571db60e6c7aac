import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ingest, query } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { hourlyCsv, SOME_PLANTS } from '../support/inputs.ts';
import { expectSameRows, VARIANTS } from '../support/rows.ts';
import { WINDOWS } from '../support/systems.ts';
import { SPARSE_MONTHS, SPARSE_RANKS } from './sparse-months.ts';

// Months of different lengths at one value that no double holds exactly, so their means differ in the last digit.
const steadyYear = Array.from({ length: 8760 }, (_, hour) => [
  new Date(Date.UTC(2023, 0, 1, hour)).toISOString(),
  'QA',
  370.13,
  0.07,
]);

// A leap year with every hour but those from `from` up to `until`, which are blank or left out in turn.
const yearWithGap = (zone, from, until) =>
  Array.from({ length: 8784 }, (_, hour) => hour)
    .filter((hour) => hour < from || hour >= until || hour % 2 === 0)
    .map((hour) => [
      new Date(Date.UTC(2024, 0, 1, hour)).toISOString(),
      zone,
      hour >= from && hour < until ? null : 100,
      50,
      { estimated: hour < 30 },
    ]);

const folder = tempFolder({
  'in/gaps.csv': hourlyCsv([
    ...yearWithGap('QB-A', 25, 47),
    ...yearWithGap('QB-B', 20, 75),
    ...yearWithGap('QB-C', 0, 3),
    ...yearWithGap('QB-D', 8780, 8784),
    ...yearWithGap('QB-E', 100, 101),
  ]),
  'in/hours.csv': hourlyCsv([
    ['2023-12-31 22:00:00', 'IT', 100, 60],
    ['2023-12-31 23:00:00', 'IT', 300, null],
    ['2024-01-01 00:00:00', 'IT', 50, 80],
    ['2024-01-01 01:00:00', 'IT', null, 70],
    ['2024-02-01 00:00:00', 'IT', null, null],
    ['2024-01-01 05:00:00', 'IT-NO', 10, 90],
    ['2024-01-01 05:00:00', 'SE', null, null],
  ]),
  'in/sparse.csv': SPARSE_MONTHS,
  'in/steady.csv': hourlyCsv(steadyYear),
  'in/plants.csv': SOME_PLANTS,
});
// Windows allows no * in a name.
const lake = join(folder, WINDOWS ? 'lake [1]' : 'lake [1] *');

beforeAll(() => ingest({ lake, sources: [join(folder, 'in')] }));

describe.each(VARIANTS)('$api on $format', (variant) => {
  const rows = (name, zones) => query(name, { lake, zones, ...variant });
  const values = async (name, zones) => (await rows(name, zones)).map((row) => Object.values(row));

  test('query1 groups by zone and UTC year, and a blank is never 0', async () => {
    expect(await values('query1', ['IT', 'IT-NO', 'SE'])).toEqual([
      ['IT', 'Land IT', 2023, 100, 300, 200, 60, 60, 60, 2],
      ['IT', 'Land IT', 2024, 50, 50, 50, 70, 80, 75, 1],
      ['IT-NO', 'Land IT', 2024, 10, 10, 10, 90, 90, 90, 1],
      ['SE', 'Land SE', 2024, null, null, null, null, null, null, 0],
    ]);
  });

  test('a month without values is listed but not ranked', async () => {
    expect(await values('query2_monthly', ['IT'])).toEqual([
      ['IT', 2023, 12, 200, 60, 2],
      ['IT', 2024, 1, 50, 75, 1],
      ['IT', 2024, 2, null, null, 0],
    ]);
    const ranked = await rows('query2_rankings', ['IT', 'SE']);
    expect(ranked.map((row) => `${row.zone} ${row.ranking} ${row.rank} ${row.month}`)).toEqual([
      'IT highest_carbon 1 12',
      'IT highest_carbon 2 1',
      'IT lowest_carbon 1 1',
      'IT lowest_carbon 2 12',
      'IT highest_cfe 1 1',
      'IT highest_cfe 2 12',
      'IT lowest_cfe 1 12',
      'IT lowest_cfe 2 1',
    ]);
  });

  test('a month that has a metric for under half its hours ranks after all fuller ones', async () => {
    expect((await rows('query2_rankings', ['QC'])).map((row) => row.month)).toEqual(SPARSE_RANKS);
  });

  test('equal months rank the earlier first, whatever the rounding of their sums', async () => {
    const months = (await rows('query2_rankings', ['QA'])).map((row) => row.month);
    expect(months).toEqual(Array(4).fill([1, 2, 3, 4, 5]).flat());
  });

  test('the daily profile averages each UTC hour, and its percentiles interpolate', async () => {
    expect(await values('daily_profile', ['IT'])).toEqual([
      ['IT', 0, 50, 80],
      ['IT', 1, null, 70],
      ['IT', 22, 100, 60],
      ['IT', 23, 300, null],
    ]);
    expect(await values('daily_percentiles', ['IT', 'SE'])).toEqual([
      ['IT', 'carbon_intensity', 50, 75, 100, 200, 300],
      ['IT', 'cfe', 60, 65, 70, 75, 80],
      ['SE', 'carbon_intensity', null, null, null, null, null],
      ['SE', 'cfe', null, null, null, null, null],
    ]);
  });

  test('coverage finds a gap within a day, across days and at either end of the year', async () => {
    expect(await values('coverage', ['IT', 'QA', 'QB-A', 'QB-B', 'QB-C', 'QB-D', 'QB-E', 'SE'])).toEqual([
      ['IT', 2023, 8760, 2, 0, 8758],
      ['IT', 2024, 8784, 1, 0, 8783],
      ['QA', 2023, 8760, 8760, 0, 0],
      ['QB-A', 2024, 8784, 8762, 25, 22],
      ['QB-B', 2024, 8784, 8729, 20, 55],
      ['QB-C', 2024, 8784, 8781, 27, 3],
      ['QB-D', 2024, 8784, 8780, 30, 4],
      ['QB-E', 2024, 8784, 8783, 30, 1],
      ['SE', 2024, 8784, 0, 0, 8784],
    ]);
  });

  test('coverage expects only the hours of the period, and zones has its first and last', async () => {
    const within = (name, zones, period) => query(name, { lake, zones, ...period, ...variant });
    const coverage = async (...given) =>
      (await within('coverage', ...given)).map((row) => Object.values(row));
    expect(await coverage(['QB-D'], { from: '2024-06' })).toEqual([['QB-D', 2024, 5136, 5132, 0, 4]]);
    expect(await coverage(['IT', 'QB-B', 'SE'], { from: '2023-12-31', to: '2024-01-02' })).toEqual([
      ['IT', 2023, 24, 2, 0, 22],
      ['IT', 2024, 48, 1, 0, 47],
      ['QB-B', 2024, 48, 20, 20, 28],
      ['SE', 2024, 48, 0, 0, 48],
    ]);
    expect(await coverage(['QB-B'], { from: '2024-01-03', to: '2024-01-03' })).toEqual([
      ['QB-B', 2024, 24, 0, 0, 24],
    ]);
    expect(await within('zones', ['IT', 'QA'], { from: '2024-01', to: '2024-01' })).toMatchObject([
      { zone: 'IT', first: new Date('2024-01-01T00:00Z'), last: new Date('2024-01-01T01:00Z') },
    ]);
  });

  test('plants without an estimate give an empty total, which comes last', async () => {
    expect(await values('plants_by_country')).toEqual([
      ['SE', 'Sweden', 1, 500, 2000, 1],
      ['IT', 'Italy', 3, 400, 1000, 2],
      ['XK', 'Kosovo', 1, 600, null, 0],
    ]);
    expect(await values('plants_by_fuel', ['IT-NO'])).toEqual([
      ['IT', 'Italy', 'Gas', 1, 300, 900, 1],
      ['IT', 'Italy', 'Solar', 2, 100, 100, 1],
    ]);
  });

  test('country_profile has the whole countries that both datasets know', async () => {
    const italy = { country_code: 'IT', country: 'Land IT' };
    const fleet = { plants: 3, capacity_mw: 400, fossil_capacity_pct: 75 };
    const sweden = { plants: 1, capacity_mw: 500, fossil_capacity_pct: 0 };
    expectSameRows(await rows('country_profile'), [
      { ...italy, year: 2023, avg_carbon_intensity: 200, avg_cfe: 60, ...fleet },
      { ...italy, year: 2024, avg_carbon_intensity: 50, avg_cfe: 75, ...fleet },
      {
        country_code: 'SE',
        country: 'Land SE',
        year: 2024,
        avg_carbon_intensity: null,
        avg_cfe: null,
        ...sweden,
      },
    ]);
  });
});
