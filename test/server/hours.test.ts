import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ingest, query, sql } from '../../dist/services/index.js';
import { feedServer } from '../support/feed-servers.ts';
import { tempFolder } from '../support/folders.ts';
import { hoursFrom } from '../support/inputs.ts';
import { MARKER, MARKER_DIGITS } from '../support/prices.ts';
import { ingestRows, startServer } from './served.ts';

const feeds = await feedServer({
  megawatts: ({ zone, series }) => (series === 'price' && zone === 'ES' ? MARKER : undefined),
});
afterAll(feeds.close);
const folder = tempFolder();
const lake = join(folder, 'lake');
let server;

beforeAll(async () => {
  const days = '2024-03-30..2024-04-02';
  const sources = ['consumption:DE', 'production:ES', 'GB', 'day-ahead:ES'].map((each) => `${each}:${days}`);
  await ingest({ lake, mirror: feeds.url, sources: [...sources, 'day-ahead:DE:2024-03-31..2024-04-03'] });
  await ingestRows(lake, [
    ['2022-12-31T22:00Z', 'SE', 10, 90],
    ['2022-12-31T23:00Z', 'SE', 30, 80, { estimated: true }],
    ['2023-01-01T00:00Z', 'SE', null, null, { estimated: true }],
    ...hoursFrom('2024-04-01', 3, 'SE', 20),
    ...hoursFrom('2024-04-01', 3, 'SE-SE1', 5),
  ]);
  server = await startServer(folder);
});

const hours = async (parameters) => (await server.get(`/api/hours?${parameters}`)).body;
const near = (value, digits = 9) => (value === null ? null : expect.closeTo(value, digits));

test.each(['hour', 'day', 'month'])('every figure by %s is what SQL gives', async (step) => {
  const { rows, basis } = await hours(`zone=DE&step=${step}&from=2024-03-30T05:00Z`);
  const of = (table, columns, group = '') =>
    sql(
      `SELECT strftime(date_trunc('${step}', datetime), '%Y-%m-%dT%H:00:00Z') AS start, ${columns} FROM ${table}
       WHERE zone = 'DE' AND datetime >= '2024-03-30 05:00' GROUP BY start${group} ORDER BY start`,
      { lake },
    );
  const expected = new Map();
  const add = (start, cells) => expected.set(start, { ...expected.get(start), ...cells });
  const grid = `count(carbon_intensity) AS present_hours, avg(carbon_intensity) AS intensity_g_kwh, avg(cfe) AS cfe_pct,
    avg(carbon_intensity_lifecycle) AS lifecycle_g_kwh, count(carbon_intensity) FILTER (estimated) AS estimated_hours`;
  for (const { start, ...cells } of [
    ...(await of('electricity', grid)),
    ...(await of('day_ahead', 'count(price_eur_mwh) AS price_hours, avg(price_eur_mwh) AS price_eur_mwh')),
  ])
    add(start, Object.fromEntries(Object.entries(cells).map(([name, value]) => [name, near(value)])));
  for (const [table, column] of [
    ['generation', "fuel || '_mw'"],
    ['supply', "'from_' || origin || '_mw'"],
  ]) {
    const counts = await of(table, 'count(DISTINCT datetime) AS n');
    const totals = await of(table, `${column} AS name, sum(mw) AS mwh`, ', name');
    expect(new Set(totals.map(({ name }) => name)).size).toBeGreaterThan(2);
    for (const { start, name, mwh } of totals) {
      const { n } = counts.find((each) => each.start === start);
      add(start, { [`${table}_hours`]: n, [name]: near(mwh / n, 2) });
    }
  }
  expect(rows).toMatchObject([...expected].map(([datetime, cells]) => ({ zone: 'DE', datetime, ...cells })));
  expect(basis.join('\n')).toMatch(/^Basis of DE: .*\nCredit: .*Prices through .*\n.*DE-LU/);
});

test("a month's means are those of query, and shares stand in where there are no megawatts", async () => {
  const [means, fuels] = await Promise.all(
    ['query2_monthly', 'generation_by_fuel'].map((name) => query(name, { lake, zone: 'GB' })),
  );
  const { rows } = await hours('zone=GB&step=month');
  expect(rows.map((row) => row.intensity_g_kwh)).toEqual(means.map((row) => near(row.avg_carbon_intensity)));
  const shares = rows.map((row) => Object.entries(row).filter(([name]) => /^(?!cfe).*_pct$/.test(name)));
  const wind = shares.map(
    (own) => (100 * Object.fromEntries(own).wind_pct) / own.reduce((sum, [, share]) => sum + share, 0),
  );
  expect(wind).toEqual(fuels.filter(({ fuel }) => fuel === 'wind').map((row) => near(row.share_pct, 2)));
  expect(Object.keys(rows[0]).filter((name) => /_mw$|supply|price/.test(name))).toEqual([]);
});

test('a blank hour and one with no row are counted, and are never 0', async () => {
  const { body, headers } = await server.get('/api/hours?zone=SE&step=day&to=2023-01-02&output=csv');
  expect(body.split('\n')).toEqual([
    'zone,datetime,hours,present_hours,estimated_hours,blank_hours,intensity_g_kwh,lifecycle_g_kwh,cfe_pct',
    'SE,2022-12-31T00:00:00Z,2,2,1,0,20,80,85',
    'SE,2023-01-01T00:00:00Z,24,0,0,24,,,',
    'SE,2023-01-02T00:00:00Z,24,0,0,24,,,',
    '',
  ]);
  expect(headers.get('gridlake-basis')).toContain('Credit: Electricity Maps');
});

test('hours that have only a price yet are not blank', async () => {
  const { rows } = await hours('zone=DE&step=day&from=2024-04-02');
  const counts = (row) => [row.hours, row.present_hours, row.blank_hours, row.price_hours];
  const [month] = (await hours('zone=DE&step=month&from=2024-04-02')).rows;
  const [ahead] = (await hours('zone=DE&from=2024-04-03T05:00Z')).rows;
  expect([...rows, month, ahead].map(counts)).toEqual([
    [24, 24, 0, 24],
    [0, 0, 0, 24],
    [24, 24, 0, 48],
    [0, 0, 0, 1],
  ]);
});

test('all zones at one hour, in any time zone, with the intensity alone', async () => {
  const { rows } = await hours('zone=all&from=2024-04-01T03:30+02:00&to=2024-04-01T01:00Z');
  const stored = await sql("FROM electricity WHERE datetime = '2024-04-01 01:00' ORDER BY zone", { lake });
  expect(stored).toHaveLength(5);
  expect(rows.map((row) => [row.zone, row.intensity_g_kwh, 'cfe_pct' in row || 'gas_mw' in row])).toEqual(
    stored.map((row) => [row.zone, row.carbon_intensity, false]),
  );
});

test('a private price is left out', async () => {
  expect(await sql("SELECT max(price_eur_mwh) AS top FROM day_ahead WHERE zone = 'ES'", { lake })).toEqual([
    { top: near(MARKER) },
  ]);
  const answer = await hours('zone=ES&zone=DE&include=price,fuels&from=2024-04-01&to=2024-04-01');
  expect(JSON.stringify(answer)).not.toMatch(MARKER_DIGITS);
  const priced = answer.rows.filter((row) => row.price_eur_mwh !== null);
  expect([answer.rows.length, priced.map(({ zone }) => zone)]).toEqual([48, Array(24).fill('DE')]);
});

test('a range outside the hours says where they are', async () =>
  expect(await hours('zone=SE&to=2001')).toMatchObject({
    rows: [],
    warnings: [expect.stringContaining('SE (2022-12-31T22:00:00Z to 2024-04-01T02:00:00Z)')],
  }));

test.each([
  ['', 400, 'the parameter zone is missing'],
  ['zone=FR', 404, 'Use one of DE, ES'],
  ['zone=SE', 400, 'limit of 10,000 rows: ask for a shorter range with from and to, or for step=day'],
  ['zone=DE&step=week', 400, '"hour"|"day"|"month"'],
  ['zone=DE&from=2024-02-30', 400, 'Give a year, month, day or hour'],
  ['zone=DE&from=2025&to=2024', 400, 'Swap them'],
  ['zone=DE&include=fuels&include=wind', 400, '"origins"'],
  ['zone=DE&start=2024', 400, 'Use zone, from, to, step'],
])('refuses "%s"', async (parameters, code, message) =>
  expect(await hours(parameters)).toMatchObject({ code, message: expect.stringContaining(message) }),
);

test.each(['/', '/api/hours?zone=DE'])('%s is compressed for a client that takes it', async (path) => {
  const [plain, packed] = await Promise.all(
    ['gzip;q=0', 'br, gzip'].map((coding) => server.get(path, { headers: { 'accept-encoding': coding } })),
  );
  expect([plain, packed].map(({ headers }) => headers.get('content-encoding'))).toEqual([null, 'gzip']);
  expect(packed.body).toEqual(plain.body);
});
