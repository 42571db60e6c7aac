import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, test, vi } from 'vitest';
import { Database } from '../../dist/services/duckdb/database.js';
import { runsTask } from '../../dist/services/engine/local/stretch-totals.js';
import { ingest } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { hourlyCsv, hoursFrom } from '../support/inputs.ts';
import { expectSameRows } from '../support/rows.ts';
import { evaluate, ON_MAIN_THREAD, ON_WORKERS, runJob } from './run-job.ts';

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
  most: g.max('cfe'), least: g.min('cfe'), name: g.min('country') }`;
const grouped = (keys) =>
  `.groupBy(...${JSON.stringify(keys)}).agg(${TOTALS})${keys.length > 0 ? `.orderBy(...${JSON.stringify(keys)})` : ''}`;
const GROUPINGS = [[], ['zone', 'year'], ['zone', 'year', 'month'], ['month', 'country'], ['country_code']];
const MEANS_ALONE =
  ".groupBy('zone').agg({ mean: g.avg('carbon_intensity'), cfe: g.avg('cfe') }).orderBy('zone')";
const BODY = `return [${[...GROUPINGS.map(grouped), MEANS_ALONE].map((steps) => `await lake.electricity()${steps}.collect()`).join()}];`;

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

// Times at the edges of the data, of years and of gaps, and in mid-run: on the hour, and just off it.
// prettier-ignore
const time = fc.tuple(
  fc.oneof(
    fc.constantFrom(...['2023-11-29T05:00Z', '2023-12-30T10:00Z', '2024-01-01', '2024-02-01', '2030-01-01'].map(Date.parse)),
    fc.integer({ min: 0, max: 2300 }).map((hour) => Date.UTC(2023, 10, 28, hour)),
  ),
  fc.constantFrom(0, 0, 0, 1, -1, 1_800_000),
).map(([hour, off]) => `new Date(${hour + off})`);
const comparison = fc.constantFrom('equalTo', 'eqNullSafe', 'notEqual', 'lt', 'leq', 'gt', 'geq');
const compared = (column, value) =>
  fc.tuple(comparison, value).map(([how, other]) => `g.col('${column}').${how}(${other})`);
const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(
      compared('datetime', time),
      fc.tuple(comparison, time).map(([how, at]) => `g.lit(${at}).${how}(g.col('datetime'))`),
      fc
        .tuple(fc.constantFrom('between', 'isin'), time, time)
        .map(([how, ...at]) => `g.col('datetime').${how}(${at})`),
      compared('zone', fc.constantFrom("'IT'", "'IT-NO'", "'SE'", "'XX'", 'g.lit(null)')),
      compared('country_code', fc.constantFrom("'IT'", "'SE'")),
      compared('year', fc.constantFrom(2023, 2024, 'g.lit(null)')),
      compared('month', fc.constantFrom(1, 2, 12)),
      fc.constantFrom("g.col('zone').startsWith('IT-')", "g.col('zone').isin('SE', null)"),
    ),
    fc
      .tuple(tie('condition'), fc.constantFrom('and', 'or'), tie('condition'))
      .map(([a, how, b]) => `${a}.${how}(${b})`),
    tie('condition').map((inner) => `g.not(${inner})`),
  ),
}));
const filtered = fc
  .tuple(fc.array(condition, { minLength: 1, maxLength: 2 }), fc.constantFrom(...GROUPINGS))
  .map(
    ([all, keys]) => `lake.electricity()${all.map((each) => `.filter(${each})`).join('')}${grouped(keys)}`,
  );

/** The rows of each DataFrame, and how many of the queries that ran were over totals. */
async function collected(frames, options) {
  const asked = vi.spyOn(Database.prototype, 'query').mockClear();
  const { mock: prepared } = vi.spyOn(Database.prototype, 'prepare').mockClear();
  const textOf = (sql) =>
    prepared.calls[prepared.settledResults.findIndex(({ value }) => value === sql)]?.[0] ?? sql;
  const body = `return [${frames.map((frame) => `await ${frame}.collect()`).join()}];`;
  const rows = await evaluate('dataframe', body, { lake, ...options });
  return {
    rows,
    overTotals: asked.mock.calls.map(([sql]) => textOf(sql)).filter((sql) => sql.includes('run_totals')),
  };
}

test.each([
  ['parquet', {}],
  ['avro', { zones: ['IT', 'SE'], period: { from: Date.UTC(2023, 11, 25), until: Date.UTC(2024, 1, 2) } }],
])(
  'random filters on zone and time keep the totals, and their values, in %s within %j',
  async (format, scope) => {
    const frames = fc.sample(filtered, { numRuns: Number(process.env.FILTERS ?? 16), seed: format.length });
    const plain = await collected(frames, { ...ON_MAIN_THREAD, format, scope });
    const quick = await collected(frames, { ...ON_WORKERS, format, scope });
    expect([plain.overTotals.length, quick.overTotals.length]).toEqual([0, frames.length]);
    quick.rows.forEach((rows, index) => expectSameRows(rows, plain.rows[index]));
    expect(new Set(plain.rows.map((rows) => rows[0]?.rows > 0)).size).toBe(2);
  },
);

test('a filter that can change within a run is applied row by row', async () => {
  const frames = [
    "g.col('carbon_intensity').gt(200)",
    "g.col('zone').equalTo('SE').or(g.hour('datetime').lt(6))",
    "g.col('datetime').gt(g.toDate('datetime'))",
    "g.expr`zone = 'IT' AND random() < 0.5`",
  ].map((each) => `lake.electricity().filter(${each})${grouped(['zone'])}`);
  expect((await collected(frames, ON_WORKERS)).overTotals).toEqual([]);
});

test('a filter on the zone leaves the files of other countries unread, and may leave no row', async () => {
  const byRun = vi.spyOn(runsTask, 'run').mockClear();
  const frames = [[], ['zone']].map(
    (keys) => `lake.electricity().filter(g.col('zone').equalTo('XX'))${grouped(keys)}`,
  );
  const { rows } = await collected(frames, ON_WORKERS);
  expect(rows).toMatchObject([[{ rows: 0, hours: 0, mean: null, name: null }], []]);
  expect(byRun).not.toHaveBeenCalled();
});

test('--explain prints the query over totals where that one runs, and only there', async () => {
  const frame = `lake.electricity().filter(g.col('datetime').geq('2024-01-05'))${grouped(['zone'])}`;
  const source = `import * as g from 'gridlake';
export default g.defineJob({ name: 'probe', columns: { zone: 'string' }, dataframe: (lake) => ${frame} });`;
  const explained = (options) =>
    runJob(source, { lake, scope: { zones: ['SE'] }, explain: true, ...options });
  const [ran] = (await collected([frame], ON_WORKERS)).overTotals;
  const [, before, after] = /(SELECT .* FROM) run_totals( WHERE .*)/.exec(await explained(ON_WORKERS));
  expect(ran).toContain(before);
  expect(ran).toContain(`run_totals${after}`);
  for (const options of [ON_MAIN_THREAD, { ...ON_WORKERS, format: 'csv' }])
    expect(await explained(options)).toMatch(
      /SELECT .* FROM electricity WHERE zone IN \('SE'\)[^]*avg\("cfe"\)/,
    );
  expect(await explained({ ...ON_WORKERS, lake: undefined })).toContain('FROM electricity\n');
});

test('an RDD has the stored times, and their years and months, where they are counted and where read', async () => {
  const body = `return lake.electricity('zone', 'datetime', 'year', 'month', 'carbon_intensity').collect();`;
  const stored = `return lake.electricity().select('zone', 'datetime', 'year', 'month', 'carbon_intensity')
    .orderBy('zone', 'datetime').collect();`;
  expect(await evaluate('rdd', body, { ...ON_WORKERS, lake })).toEqual(
    await evaluate('dataframe', stored, { ...ON_WORKERS, lake }),
  );
});
