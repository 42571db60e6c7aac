import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { beforeAll, describe, expect, test } from 'vitest';
import * as g from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { gridlake, ROOT, start, succeeds } from '../support/gridlake.ts';
import { hourlyCsv, hoursFrom, SOME_PLANTS, twoHours } from '../support/inputs.ts';

const named = (rows, country) => rows.map((row) => [...row, { country }]);
const folder = tempFolder({
  'in/it.csv': hourlyCsv([
    ...named(hoursFrom('2023-12-31', 48, 'IT', 300), 'Italy'),
    ...named(hoursFrom('2024-01-03', 20, 'IT', 100), 'Italy'),
    ...named(hoursFrom('2024-01-01', 2, 'IT-NO', 500), 'Italy'),
  ]),
  'in/se.csv': hourlyCsv(named(hoursFrom('2023-06-01', 24, 'SE', 20), 'Sweden')),
  'in/plants.csv': SOME_PLANTS,
  'revised.csv': hourlyCsv(named(hoursFrom('2023-06-01', 30, 'SE', 80), 'Sweden')),
  'meter.csv': 'Time,kWh\n2024-01-03 00:00,1\n2024-01-03 01:00,2\n2024-01-03 02:00,4\n',
});
const lake = join(folder, 'lake');
const mirror = 'http://127.0.0.1:1';
const meter = join(folder, 'meter.csv');

beforeAll(() => g.ingest({ lake, mirror, sources: join(folder, 'in') }));

async function noticesOf(work) {
  const notices = [];
  await work({ notice: (text) => notices.push(text), progress() {} });
  return notices.join('\n');
}

describe('options', () => {
  test.each([{ zone: 'SE' }, { zones: 'se' }, { zones: ['SWEDEN', 'SE'] }])('%o is Sweden', async (zone) => {
    expect((await g.query('query1', { lake, ...zone })).map((row) => row.zone)).toEqual(['SE']);
  });

  test.each([
    [() => g.query('query1', { lake, zone: 'italy' }), /name of 2 zones\nFix: .*IT, IT-NO/],
    [() => g.query('query1', { lake, year: 2024 }), /no option "year"\nFix: use .*from, to/],
    [() => g.query('query1', { lake, format: 'orc' }), /cannot be 'orc'\nFix: give one of .*avro/],
    [() => g.query('query1', { lake, from: '2024-02-30' }), /not a year, a month or a day/],
    [() => g.query('query1', { lake, from: '2024-02', to: '2024-01' }), /is after/],
    [() => g.query('query1', lake), /options of query cannot be/],
    [() => g.query(), /name of query cannot be undefined/],
    [() => g.ingest({ lake, mirror, zones: ['SE'] }), /ingest has no option "zones"/],
    [() => g.status({ lake, sources: [folder] }), /status has no option "sources"/],
    [() => g.sql('SELECT 1', { lake, spark: 'sc://127.0.0.1:1' }), /sql has no option "spark"/],
    [() => g.run({ lake, mirror, ingest: false, skipBad: true }), /no skipBad without an ingest/],
    [() => g.forecast({ lake, zone: 'IT', backtest: 2024, at: '2024-01-02' }), /no at in a backtest/],
    [() => g.serve({ lake, cron: '* * * * *' }), /serve has no option "cron"/],
    [() => g.run({ lake, mirror, from: 2024 }), /no option "from"/],
    [() => g.ingest({ lake, mirror, download: { year: [2024] } }), /no option "year"/],
    [() => g.ingest({ lake, mirror, unit: 'oz' }), /unit of ingest cannot be 'oz'\nFix: .*g\/kWh/],
    [() => g.status({ lake: '' }), /lake of status cannot be ''/],
    [() => g.serve({ lake, token: ['secret'] }), /token of serve cannot be this array\n/],
    [() => g.status({ lake, verify: 'no' }), /true or false/],
    [() => g.restore({ lake }), /version of restore cannot be an object/],
    [() => g.cleanest({ lake, zone: 'IT', hours: 0 }), /from 1 to 24/],
    [() => g.cleanest({ lake, zone: 'SE', from: 2024 }), /SE has no hours from 2024-01-01/],
    [() => g.footprint([], { lake, zone: 'IT' }), /no meter file was given/],
    [() => g.openLake({ lake, zone: 'FR' }), /no zone "FR"/],
    [
      async () => g.defineJob({ name: 'a', columns: { a: 'int' }, rdd: () => [], peryear: true }),
      /'peryear'/,
    ],
    [
      async () => g.defineJob({ name: 'a', columns: { a: 'int' }, rdd: () => [], author: 'me' }),
      /'author'\nFix: use name, description, columns, incrementalBy, perYear, dataframe, rdd/,
    ],
    [async () => g.when(g.col('cfe').gt(1), 1, 0), /when takes 2 arguments/],
  ])('%s is refused', async (call, message) => {
    const error = await call().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(g.GridlakeError);
    expect(error.message).toMatch(message);
  });
});

describe('a period', () => {
  test.each(['dataframe', 'rdd'])('includes both ends, and coverage expects no more, by %s', async (api) => {
    const rows = await g.query('coverage', { lake, api, zone: 'IT', from: '2023-12-31', to: '2024-01-03' });
    expect(
      rows.map((row) => [row.year, row.hours_expected, row.hours_present, row.longest_gap_hours]),
    ).toEqual([
      [2023, 24, 24, 0],
      [2024, 72, 44, 24],
    ]);
  });

  test('limits the zones, their first and last hours, and the basis', async () => {
    const rows = await g.query('zones', { lake, from: '2024-01-02', to: 2024 });
    expect(rows.map(({ zone, first, last }) => [zone, first, last])).toEqual([
      ['IT', new Date('2024-01-03T00:00Z'), new Date('2024-01-03T19:00Z')],
    ]);
    const told = (name, from) => noticesOf((reporter) => g.query(name, { lake, from, reporter }));
    expect(await told('query1', 2024)).toMatch(/Basis of IT, IT-NO:.*\n.*\n.*from 2024-01-01 UTC/);
    expect(await told('query1', 2030)).toContain('has no hours from 2030-01-01');
    expect(await told('plants_by_fuel', 2024)).toContain('do not limit it');
  });
});

describe('questions', () => {
  test('sql gives rows, of the chosen zones', async () => {
    const text = 'SELECT count(*) AS n, (SELECT count(*) FROM plants) AS plants FROM electricity';
    expect(await g.sql(text, { lake })).toEqual([{ n: 94, plants: 5 }]);
    expect(await g.sql(text, { lake, zone: 'sweden' })).toEqual([{ n: 24, plants: 1 }]);
  });

  test("footprint reads local times as the zone's own, and warns the reporter", async () => {
    const told = await noticesOf(async (reporter) => {
      const [row] = await g.footprint(meter, { lake, zone: 'IT', tz: 'local', partial: true, reporter });
      expect([row.unmatched_kwh, row.emissions_kg]).toEqual([1, 0.6]);
    });
    expect(told).toMatch(/time zone Europe\/Rome[^]*Warning: 1 kWh/);
  });

  test('cleanest sees only the period', async () => {
    const rows = await g.cleanest({ lake, zone: 'it', tz: 'local', from: '2024-01-03' });
    expect([rows.length, rows[0].start, rows[0].avg_carbon_intensity]).toEqual([20, '01:00', 100]);
    const before = await g.cleanest({ lake, zone: 'it', to: '2023' });
    expect(before.map((row) => row.windows)).toEqual(Array(24).fill(1));
  });
});

describe('openLake', () => {
  const mean = (opened) =>
    opened
      .electricity()
      .groupBy()
      .agg({ mean: g.avg('carbon_intensity') })
      .collect();

  test('keeps to its version through a commit, and refuses after close', async () => {
    const own = join(tempFolder(), 'lake');
    cpSync(lake, own, { recursive: true });
    const opened = await g.openLake({ lake: own, zone: 'Sweden', format: 'avro' });
    const hours = opened.electricity();
    expect(await mean(opened)).toEqual([{ mean: 20 }]);
    await g.ingest({ lake: own, mirror, sources: [join(folder, 'revised.csv')] });
    expect(await Promise.all([mean(opened), hours.count()])).toEqual([[{ mean: 20 }], 24]);
    await opened.close();
    await opened.close();
    await expect(hours.count()).rejects.toThrow('the lake was closed');

    for (const [asOf, expected] of [
      [undefined, 80],
      [1, 20],
    ]) {
      const again = await g.openLake({ lake: own, zone: 'sweden', asOf });
      expect(await mean(again)).toEqual([{ mean: expected }]);
      await again.close();
    }
    expect((await g.diff(1, 2, { lake: own, zone: 'sweden' })).map((row) => row.hours_added)).toEqual([6]);
  });

  test('lets a script end that never closes it', async () => {
    const script = `import { openLake } from 'gridlake';
      console.log(String(await (await openLake({ lake: ${JSON.stringify(lake)} })).plants().count()));`;
    const running = start(process.execPath, ['--input-type=module', '-e', script], { cwd: ROOT });
    expect((await succeeds(running.ended)).stdout).toBe('5\n');
  });
});

describe('the command line', () => {
  test('query alone has a line on each result', async () => {
    const { stdout } = await succeeds(gridlake(folder, ['query']));
    expect(stdout.match(/^\w+ {2,}[A-Z].+$/gm)).toHaveLength(12);
  });

  test('--out-file takes typed Parquet, and the format that its name ends in', async () => {
    const args = ['query', 'zones', '--zone', 'sweden', '--to', '2023-06', '--out-file'];
    const { stdout } = await succeeds(gridlake(folder, [...args, 'a/z.parquet', '--output', 'parquet']));
    expect(stdout).toBe('');
    const connection = await (await DuckDBInstance.create()).connect();
    const read = await connection.runAndReadAll(
      `SELECT zone, epoch(last) FROM '${join(folder, 'a/z.parquet')}'`,
    );
    expect(read.getRows()).toEqual([['SE', Date.UTC(2023, 5, 1, 23) / 1000]]);
    await succeeds(gridlake(folder, ['sql', 'SELECT 1 AS n', '--out-file', 'n.csv']));
    expect(readFileSync(join(folder, 'n.csv'), 'utf8')).toBe('n\n1\n');
  });

  test.each([
    [['history', '--output', 'parquet'], '--out-file'],
    [['sql', 'SELECT 1', '--spark', 'sc://127.0.0.1:1'], "unknown option '--spark'"],
    [['run', '--no-ingest', '--as', 'IT'], 'run takes no --as without an ingest'],
    [['ingest', 'in', '--feeds', 'AT'], 'ingest takes no --feeds where a source is named'],
    [['serve', '--encoding', 'latin1'], 'serve takes no --encoding without --cron'],
    [['query', '--zone', 'IT'], "query takes no --zone without a result's name"],
    [['query', 'query1', '--as-of', ''], 'It is empty'],
    [['history', '--output', 'json', '--out-file', 'h.csv'], 'end it in .json'],
    [['footprint', 'meter.csv', '--zone', 'IT', '--out-file', 'meter.csv'], 'is read by this command'],
  ])('%j is a wrong call', async (args, message) => {
    const { code, stderr } = await gridlake(folder, args);
    expect([code, existsSync(join(folder, 'h.csv'))]).toEqual([2, false]);
    expect(stderr).toContain(message);
  });
});

test('the shared settings serve every function', async () => {
  const place = tempFolder({ 'it.csv': twoHours('IT', 200) });
  const settings = { lake: join(place, 'lake'), out: join(place, 'out'), mirror };
  await g.run({ ...settings, sources: place });
  const rows = [g.query('query1', settings), g.sql('FROM zones', settings), g.diff(0, 1, settings)];
  expect(await Promise.all(rows)).toMatchObject(Array(3).fill([{ zone: 'IT' }]));
});

test('a variable or a key of the config that is for other commands is passed over', async () => {
  const place = tempFolder({
    'gridlake.config.json': JSON.stringify({
      lake,
      sources: ['absent'],
      zones: ['SE'],
      schedule: { cron: '* * * * *' },
    }),
  });
  const args = ['sql', 'SELECT count(*) AS n FROM electricity', '--output', 'csv'];
  const { stdout } = await succeeds(gridlake(place, args, { GRIDLAKE_SPARK: 'sc://127.0.0.1:1' }));
  expect(stdout).toBe('n\n94\n');
});
