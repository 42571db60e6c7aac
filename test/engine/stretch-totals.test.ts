import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { runsTask } from '../../dist/services/engine/local/stretch-totals.js';
import { ingest } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { hourlyCsv, hoursFrom } from '../support/inputs.ts';
import { expectSameRows } from '../support/rows.ts';
import { evaluate, ON_WORKERS } from './run-job.ts';

const varied = (day, count, zone, more = () => ({})) =>
  hoursFrom(day, count, zone, 0).map(([time], hour) => [
    time,
    zone,
    hour % 13 === 5 ? null : ((hour * 37) % 401) + 0.25,
    zone === 'SE' ? null : hour % 100,
    more(hour),
  ]);

// Italy has no hour missing, Sweden has gaps, and both have a recent part. One country changes its name.
const folder = tempFolder({
  'first.csv': hourlyCsv([
    ...varied('2023-11-29T05:00Z', 1700, 'IT', (hour) => ({ country: hour < 900 ? 'Italy' : 'Italia' })),
    ...varied('2023-12-31T22:00Z', 3, 'IT-NO'),
    ...varied('2023-12-20', 900, 'SE').filter((_, hour) => hour % 300 < 250),
  ]),
  'recent.csv': hourlyCsv([...varied('2024-02-29T20:00Z', 9, 'IT-NO'), ...varied('2024-02-01', 5, 'SE')]),
});
const lake = join(folder, 'lake');
beforeAll(async () => {
  await ingest({ lake, sources: [join(folder, 'first.csv')] });
  await ingest({ lake, sources: [join(folder, 'recent.csv')], live: true });
});

const TOTALS = `{ rows: g.count(), hours: g.count('carbon_intensity'), low: g.min('carbon_intensity'),
  high: g.max('carbon_intensity'), mean: g.avg('carbon_intensity'), sum: g.sum('cfe'), cfe: g.avg('cfe'),
  name: g.min('country') }`;
const grouped = (keys) =>
  `.groupBy(...${JSON.stringify(keys)}).agg(${TOTALS})${keys.length > 0 ? `.orderBy(...${JSON.stringify(keys)})` : ''}`;
const GROUPINGS = [[], ['zone', 'year'], ['zone', 'year', 'month'], ['month', 'country'], ['country_code']];
const BODY = `return [${GROUPINGS.map((keys) => `await lake.electricity()${grouped(keys)}.collect()`).join()}];`;

test.each([
  {},
  { zones: ['IT-NO', 'SE'] },
  { period: { from: Date.UTC(2023, 11, 31), until: Date.UTC(2024, 1, 2) } },
  { zones: ['IT'], period: { from: Date.UTC(2030, 0), until: Infinity } },
])('totals by run are those that DuckDB gives row by row, within %j', async (scope) => {
  const byRun = vi.spyOn(runsTask, 'run').mockClear();
  const on = (format) => evaluate('dataframe', BODY, { ...ON_WORKERS, lake, format, scope });
  const expected = await on('csv');
  expect(byRun).not.toHaveBeenCalled();
  for (const format of ['parquet', 'avro']) {
    byRun.mockClear();
    (await on(format)).forEach((rows, index) => expectSameRows(rows, expected[index]));
    expect(byRun.mock.calls.length).toBeGreaterThanOrEqual(GROUPINGS.length);
  }
});

test('an RDD has the stored times, and their years and months, where they are counted and where read', async () => {
  const body = `return lake.electricity('zone', 'datetime', 'year', 'month', 'carbon_intensity').collect();`;
  const stored = `return lake.electricity().select('zone', 'datetime', 'year', 'month', 'carbon_intensity')
    .orderBy('zone', 'datetime').collect();`;
  expect(await evaluate('rdd', body, { ...ON_WORKERS, lake })).toEqual(
    await evaluate('dataframe', stored, { ...ON_WORKERS, lake }),
  );
});
