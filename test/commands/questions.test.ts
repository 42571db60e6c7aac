import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ingest, run } from '../../dist/services/index.js';
import { askSql } from '../../dist/services/commands/sql.js';
import { describeInBrowser, openPage } from '../support/browser.ts';
import { folderState, tempFolder } from '../support/folders.ts';
import { gridlake, succeeds } from '../support/gridlake.ts';
import { hourlyCsv, SOME_PLANTS, twoHours } from '../support/inputs.ts';
import { describeWithRealData, realData } from '../support/real-data.ts';
import { expectSameRows } from '../support/rows.ts';

// From Friday 31 May to Monday 3 June. 23:00 and 00:00 UTC are clean, and on Sunday 12:00 and 13:00 are cleaner.
const fourDays = Array.from({ length: 96 }, (_, hour) => [
  new Date(Date.UTC(2024, 4, 31, hour)).toISOString(),
  'SE',
  [60, 61].includes(hour) ? 10 : [23, 0].includes(hour % 24) ? 100 : 300,
  50,
]);

const folder = tempFolder({
  'in/it.csv': hourlyCsv([
    ['2024-01-31 21:00:00', 'IT', 100, 80, { estimated: true }],
    ['2024-01-31 22:00:00', 'IT', 400, 20],
    ['2024-01-31 23:00:00', 'IT', 300, null],
    ['2024-02-01 00:00:00', 'IT', null, 90],
    ['2024-01-31 21:00:00', 'IT-NO', 999, 0, { country: '=1+1' }],
  ]),
  'in/se.csv': hourlyCsv(fourDays),
  'in/plants.csv': SOME_PLANTS,
  'meter.csv':
    'Time,<img src=x> (kWh)\n2024-01-31 22:00,3\n2024-01-31 23:00,4\n2024-02-01 00:00,2\n2024-02-01 01:00,1\n2024-02-01 02:00,-5\n',
});
const lake = join(folder, 'lake');
const METER = ['footprint', 'meter.csv', '--zone', 'it', '--tz', 'Europe/Rome', '--partial'];

async function json(args, cwd = folder) {
  const { stdout, stderr } = await succeeds(gridlake(cwd, [...args, '--output', 'json']));
  return { rows: JSON.parse(stdout), stderr };
}

beforeAll(() => run({ lake, out: join(folder, 'results'), sources: [join(folder, 'in')] }));

describe('footprint', () => {
  test('weights by the matched load, keeps the rest apart, and states its basis', async () => {
    const { rows, stderr } = await json(METER);
    // prettier-ignore
    expectSameRows(rows, [{
      period: 'total', energy_kwh: 10, unmatched_kwh: 1, exported_kwh: 5, emissions_kg: 2.5,
      avg_carbon_intensity: 2500 / 9, cfe: 320 / 7, flat_emissions_kg: 2.4, annual_emissions_kg: 2.4, missing_hours: 0,
    }]);
    expect(stderr).toMatch(
      /Basis of IT: .*\n.*\n.*direct.*Europe\/Rome: 5 hours, 40% missing, 20% estimated/,
    );
    expect(stderr).toContain('Warning: 1 kWh (10%) fell in hours with no grid value');
  });

  test('reads a table by its flags, and names what was left out or spread', async () => {
    const cwd = tempFolder({ 'runs.csv': 'a,2024-01-31 22:00,2,3\nb,2024-01-31 22:10,1,5\n' });
    const flags =
      '--header-row 0 --where 1=a --time-column 2 --duration-column 3 --duration-unit h --energy-column 4';
    const { rows, stderr } = await json(
      [...METER.with(1, 'runs.csv'), '--lake', lake, ...flags.split(' '), '--unit', '0.1 kWh'],
      cwd,
    );
    expect(rows).toMatchObject([{ energy_kwh: expect.closeTo(0.3) }]);
    expect(stderr).toContain('Left out: "column 4" (1 row, 0.5 kWh): no match for --where 1=a');
    expect(stderr).toContain('Spread: 0.3 kWh (100%)');
  });

  test("groups by local month, and shifts within a day up to the meter's peak", async () => {
    const { rows, stderr } = await json([
      ...METER,
      '--by',
      'month',
      '--shift',
      '50',
      '--factor',
      'lifecycle',
    ]);
    // Only 1 kWh more fits into January's clean hour, where it saves 300 g.
    expect(rows.map((row) => [row.month, row.emissions_kg, row.shift_saving_kg])).toEqual([
      ['2024-01', 2.32, 0.3],
      ['2024-02', 0.72, 0],
    ]);
    expect(stderr).toMatch(/life-cycle[^]*peak of 4 kW.*hindsight/);
  });

  test('gives no emissions, and not 0, where nothing matches', async () => {
    const { rows } = await json(METER.with(3, 'SE'));
    expect(rows[0]).toMatchObject({ unmatched_kwh: 10, emissions_kg: null, flat_emissions_kg: null });
  });

  test.each([
    [METER.slice(0, 4), 1, /meter.csv, line 2: .*no offset\nFix: .*--tz/],
    [METER.with(1, 'gone.csv'), 1, /gone.csv: there is no such file/],
    [METER.with(3, 'FR'), 1, /no zone "FR"/],
    [[...METER, '--zone', 'SE'], 2, /exactly one zone/],
    [[...METER, '--html', 'meter.csv'], 2, /ends in .html/],
  ])('refuses %j', async (args, code, message) => {
    expect(await gridlake(folder, args)).toMatchObject({
      code,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});

describeInBrowser('footprint --html', () => {
  test('draws the figures, warnings and basis, as text and on a phone', async () => {
    await succeeds(gridlake(folder, [...METER, '--shift', '50', '--html', 'pages/footprint.html']));
    const html = readFileSync(join(folder, 'pages/footprint.html'), 'utf8');
    const { page } = await openPage(html, { bypassCSP: true, viewport: { width: 360, height: 700 } });
    expect(await page.locator('.headline b').allTextContents()).toEqual(['2.50', '10.00', '45.7%', '0.30']);
    expect(await page.locator('#periods text').allTextContents()).toEqual([
      '1.90',
      '31 Jan',
      '0.60',
      '1 Feb',
    ]);
    expect(await page.locator('#day title').allTextContents()).toEqual(
      expect.arrayContaining(['23: 4.00 kW', '23: 400 g/kWh']),
    );
    expect(await page.locator('.warning').first().innerText()).toContain('no grid value');
    expect(await page.locator('#basis').innerText()).toContain('<img src=x> (kWh)');
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  });
});

describeWithRealData('the shared meter cases', () => {
  test('hold', async () => {
    const cwd = tempFolder();
    await ingest({ lake: join(cwd, 'lake'), sources: [realData('cases/meter-grid.csv')] });
    const args = (name) => ['footprint', realData('cases', name), '--zone', 'IT'];
    expect(
      (await json([...args('meter-clock-change.csv'), '--tz', 'Europe/Rome', '--partial'], cwd)).rows,
    ).toMatchObject([
      { energy_kwh: 15, unmatched_kwh: 5, emissions_kg: 3.7, avg_carbon_intensity: 370, cfe: 33 },
    ]);
    expect(await gridlake(cwd, args('meter-clock-change.csv'))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('--tz'),
    });
    expect((await json(args('meter-half-hours.csv'), cwd)).rows).toMatchObject([
      { energy_kwh: 3, emissions_kg: 0.4 },
    ]);
  });
});

describe('cleanest', () => {
  const CLEANEST = ['cleanest', '--zone', 'SE', '--hours', '2'];

  test('ranks windows over midnight too, and counts wins on whole days only', async () => {
    const { rows } = await json(CLEANEST);
    const mean = (86 * 300 + 8 * 100 + 2 * 10) / 96;
    expect(rows).toHaveLength(24);
    // prettier-ignore
    expectSameRows(rows.slice(0, 1), [{
      rank: 1, start: '23:00', end: '01:00', avg_carbon_intensity: 100,
      saving_pct: 100 - 10_000 / mean, best_days_pct: 200 / 3, windows: 3,
    }]);
    expect(rows.find((row) => row.start === '12:00').best_days_pct).toBeCloseTo(100 / 3);
  });

  test('chooses months and days by the local calendar', async () => {
    const { rows, stderr } = await json([
      ...CLEANEST,
      '--tz',
      'Asia/Kolkata',
      '--months',
      '6-1',
      '--days',
      'weekdays',
    ]);
    // Monday, and the first hours of Tuesday.
    expect(rows[0]).toMatchObject({
      start: '04:30',
      avg_carbon_intensity: 100,
      best_days_pct: 100,
      windows: 1,
    });
    expect(stderr).toMatch(
      /2024-06-03 to 2024-06-04, months 6 7 .* 12 1, weekdays, time zone Asia\/Kolkata: 29 hours/,
    );
  });

  test('says when no day fits', async () => {
    expect(await gridlake(folder, [...CLEANEST, '--months', '2'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('widen --months'),
    });
  });
});

describe('sql', () => {
  const wholeAnswer = (sql, options) =>
    askSql(sql, options, async ({ pages, ...answer }) => {
      const rows = [];
      for await (const page of pages) rows.push(...page);
      return { ...answer, rows };
    });

  test('prints every row of a long answer in order as CSV and JSON, and says where a table stops', async () => {
    const sql = 'SELECT range AS n FROM range(130000) ORDER BY n DESC';
    const numbers = Array.from({ length: 130000 }, (_, index) => 129999 - index);
    const csv = await succeeds(gridlake(folder, ['sql', sql, '--output', 'csv']));
    expect(csv.stdout).toBe(`n\n${numbers.join('\n')}\n`);
    expect((await json(['sql', sql])).rows.map(({ n }) => n)).toEqual(numbers);
    const table = await succeeds(gridlake(folder, ['sql', sql]));
    expect(table.stdout.match(/^ *\d+$/gm).map(Number)).toEqual(numbers.slice(0, 50000));
    expect(table.stderr).toMatch(/first 50,000 rows only.*all 130,000 rows/);
  });

  test('a query that cannot spill to disk is still answered', async () => {
    const sql = 'SELECT len(list(range)) AS items FROM range(40000000)';
    expect((await wholeAnswer(sql, { lake })).rows).toEqual([{ items: 40000000 }]);
  });

  test('an empty answer keeps its columns, and a query that fails late prints no row', async () => {
    const csv = (sql) => gridlake(folder, ['sql', sql, '--output', 'csv']);
    expect(await csv('SELECT 1 AS "a b", 2 AS "A B" WHERE false')).toMatchObject({
      code: 0,
      stdout: 'a b,A B_1\n',
    });
    expect((await json(['sql', 'SELECT 1 WHERE false'])).rows).toEqual([]);
    expect(await csv("SELECT if(range < 300000, range, error('too far')) FROM range(400000)")).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('too far'),
    });
  });

  test('joins the datasets and the results, and prints the basis under a table', async () => {
    const sql = `SELECT zone, hours_present, (SELECT count(*) FROM Plants) AS plants,
      (SELECT max(month) FROM electricity) AS month FROM coverage WHERE zone = 'SE'; -- done`;
    const { stdout } = await succeeds(gridlake(folder, ['sql', sql]));
    expect(stdout).toMatch(
      /\nSE +96 +5 +6\n\nBasis of IT, IT-NO, SE: Electricity Maps.*\nCredit: .*ODbL.*\n.*UTC: 101 hours, 1% missing, 1% estimated. Lake version 1\n$/,
    );
  });

  const CELLS = "(VALUES ('a', 'x', 1, 10), ('a', 'y', 1, 20), ('b', 'x', 1, 5)) cells(id, k, n, v)";
  test.each([
    [
      `PIVOT ${CELLS} ON k USING sum(v) GROUP BY id ORDER BY id DESC; -- done`,
      [
        { id: 'b', x: 5, y: null },
        { id: 'a', x: 10, y: 20 },
      ],
    ],
    [
      `WITH t AS (FROM ${CELLS}) pivot t on k || ', using', n using sum(v) order by id limit 1`,
      [{ id: 'a', 'x, using_1': 10, 'y, using_1': 20 }],
    ],
    [`SELECT sum(x) AS x FROM (PIVOT ${CELLS} ON k USING sum(v))`, [{ x: 15 }]],
    ["PIVOT (SELECT zone FROM electricity WHERE zone = 'SE') ON zone -- hours", [{ SE: 96 }]],
    [
      'UNPIVOT (SELECT 1 AS a, 2 AS b) ON a, b',
      [
        { name: 'a', value: 1 },
        { name: 'b', value: 2 },
      ],
    ],
  ])('takes %s', async (sql, rows) => {
    expect((await wholeAnswer(sql, { lake })).rows).toEqual(rows);
  });

  test('lists the published results, and not what the report keeps for itself', async () => {
    const names = (await wholeAnswer('SHOW TABLES', { lake })).rows.map((row) => row.name);
    expect(names).toEqual(expect.arrayContaining(['electricity', 'plants', 'daily_profile']));
    expect(names.join()).not.toContain('report');
  });

  test('keeps types and text, with or without the cache', async () => {
    const cwd = tempFolder({ 'more.csv': twoHours('IT', 200) });
    const own = { lake: join(cwd, 'lake [1]') };
    await run({ ...own, out: cwd, sources: [join(folder, 'in/it.csv')] });
    const ask = () =>
      wholeAnswer("SELECT country, year, min_cfe FROM query1_yearly WHERE zone = 'IT-NO'", own);
    const table = {
      columns: { country: 'string?', year: 'int?', min_cfe: 'double?' },
      rows: [{ country: '=1+1', year: 2024, min_cfe: 0 }],
    };
    expect(await ask()).toMatchObject({ ...table, warnings: [] });
    await ingest({ ...own, sources: [join(cwd, 'more.csv')] });
    expect(await ask()).toMatchObject({ ...table, warnings: [] });
    rmSync(join(own.lake, '_cache'), { recursive: true });
    expect(await ask()).toMatchObject({ ...table, warnings: [] });
    writeFileSync(join(own.lake, 'electricity/parquet/IT.parquet'), 'damaged');
    await expect(wholeAnswer('FROM electricity', own)).rejects.toThrow(/IT.parquet: .*damaged/);
  });

  test.each([
    ['DELETE FROM coverage', /read-only/],
    [`COPY (FROM electricity) TO '${lake}/electricity/parquet/IT.parquet'`, /read-only/],
    [`ATTACH '${folder}/new.db'`, /read-only/],
    ['SELECT 1; SELECT 2', /read-only/],
    ['SET threads = 1', /read-only/],
    ['LOAD json', /read-only/],
    ['', /read-only/],
    [`FROM read_text('${folder}/meter.csv')`, /does not run read_text/],
    ['SELECT (FROM enable_profiling())', /does not run enable_profiling/],
    [`FROM '${folder}/meter.csv'`, /Permission Error/],
    ['PIVOT coverage ON year; DROP TABLE coverage', /read-only/],
    ['PIVOT coverage ON year; SELECT 1', /read-only/],
    ['CREATE TABLE wide AS PIVOT coverage ON year', /read-only/],
    [`COPY (PIVOT coverage ON year) TO '${folder}/wide.csv'`, /read-only/],
    [`PIVOT read_text('${folder}/meter.csv') ON size`, /does not run read_text/],
    [`PIVOT '${folder}/meter.csv' ON 1 + size`, /Permission Error/],
    ['SELEC 1', /cannot be read: syntax error/],
    ['FROM nowhere', /nowhere[^]*tables are: electricity, plants, country_profile/],
  ])('refuses statement %#, and changes nothing', async (sql, message) => {
    const before = folderState(folder);
    await expect(wholeAnswer(sql, { lake })).rejects.toThrow(message);
    expect(folderState(folder)).toEqual(before);
  });
});
