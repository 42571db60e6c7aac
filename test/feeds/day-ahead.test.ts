import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeIngest } from '../../dist/services/commands/ingest/describe.js';
import {
  diff,
  drop,
  history,
  openLake,
  prune,
  query,
  restore,
  sql,
  status,
} from '../../dist/services/index.js';
import { publishedUntil } from '../../dist/services/lake/day-ahead.js';
import { readGrid } from '../../dist/services/lake/grid.js';
import { inventedMix } from '../support/feeds/invented.ts';
import { twoHours } from '../support/inputs.ts';
import { describeWithRealData, realData } from '../support/real-data.ts';
import { answering } from './fetching.ts';
import { DAY, following, HOUR, setting, within } from './following/following.ts';

/** 12:20 in Berlin. */
const NOW = '2025-06-01T10:20Z';
const SINCE = '2025-05-25..';
const ALL_SERIES = ['price', 'solar', 'wind_offshore', 'wind_onshore'];

async function project(now = NOW, options = {}) {
  const base = await following(now, { lacksDayAhead: false, ...options });
  const { server, folder, fetch } = base;
  return {
    ...base,
    hours: (more) => base.rows('day_ahead', more),
    /** The series of the day ahead that were asked for since it was last called. */
    asked: () =>
      server.requests
        .splice(0)
        .flatMap(({ url }) =>
          url.startsWith('/price') ? 'price' : (/production_type=(\w+)/.exec(url)?.[1] ?? []),
        ),
    addFile(zone) {
      writeFileSync(join(folder, 'hours.csv'), twoHours(zone, 200));
      return fetch([join(folder, 'hours.csv')]);
    },
  };
}

const lastWith = (hours, column) =>
  hours
    .findLast((hour) => hour[column] !== null)
    .datetime.toISOString()
    .slice(0, 13);

test.each([
  ['2025-06-01T10:59Z', 'DE', '2025-06-01T22:00Z', '2025-06-01T22:00Z'],
  ['2025-06-01T11:00Z', 'DE', '2025-06-02T22:00Z', '2025-06-01T22:00Z'],
  ['2025-06-01T16:00Z', 'DE', '2025-06-02T22:00Z', '2025-06-02T22:00Z'],
  ['2025-06-01T16:00Z', 'PT', '2025-06-02T22:00Z', '2025-06-01T23:00Z'],
  ['2025-06-01T22:30Z', 'FI', '2025-06-02T22:00Z', '2025-06-02T21:00Z'],
  ['2025-03-29T12:00Z', 'DE', '2025-03-30T22:00Z', '2025-03-29T23:00Z'],
  ['2025-10-25T16:00Z', 'DE', '2025-10-26T23:00Z', '2025-10-26T23:00Z'],
])('at %s, %s has prices until %s and forecasts until %s', (at, zone, price, forecasts) => {
  expect(publishedUntil(Date.parse(at), zone)).toEqual({
    price: Date.parse(price) / HOUR,
    forecasts: Date.parse(forecasts) / HOUR,
  });
});

test('a followed zone gets it last, and then asks only for tomorrow, once that can be there', async () => {
  const { fetch, hours, server, asked, wait, lake } = await project();
  await fetch([`DE:${SINCE}`]);
  const urls = server.requests.map(({ url }) => url);
  expect(urls.slice(-4).map((url) => /^\/price|forecast_type=day-ahead/.test(url))).toEqual([
    true,
    true,
    true,
    true,
  ]);
  expect(asked()).toEqual(ALL_SERIES);
  expect((await history({ lake })).map(({ sources }) => sources)).toEqual(['consumption:DE', 'day-ahead:DE']);
  const { solar, wind } = inventedMix('DE', Date.parse('2025-05-25T09:00Z'));
  expect((await hours())[9]).toMatchObject({
    datetime: new Date('2025-05-25T09:00Z'),
    price_eur_mwh: (12_000 - solar - wind) / 100,
    solar_mw: solar,
    wind_onshore_mw: wind - 10,
    wind_offshore_mw: 10,
    bidding_zone: 'DE-LU',
    price_is_private: false,
  });
  for (const [hoursLater, series, price, sun] of [
    [0, [], '2025-06-01T21', '2025-06-01T21'],
    [1, ['price'], '2025-06-02T21', '2025-06-01T21'],
    [5, ALL_SERIES.slice(1), '2025-06-02T21', '2025-06-02T21'],
  ]) {
    wait(hoursLater * HOUR);
    await fetch();
    const rows = await hours();
    expect([asked(), lastWith(rows, 'price_eur_mwh'), lastWith(rows, 'solar_mw')]).toEqual([
      series,
      price,
      sun,
    ]);
  }
  await drop('DE', { lake });
  await fetch();
  expect(asked()).toEqual([]);
  await expect(hours()).rejects.toThrow('no day_ahead data');
});

test('a schedule asks for a late price once an hour, and for offshore wind that is not there once a week', async () => {
  const { fetch, server, asked, wait } = await project();
  const tick = async (ms) => (wait(ms), await fetch([`day-ahead:AT:${SINCE}`], { scheduled: true }), asked());
  expect(await tick(0)).toEqual(ALL_SERIES);
  server.now = Date.now();
  expect([await tick(0.7 * HOUR), await tick(0.1 * HOUR), await tick(HOUR)]).toEqual([
    ['price'],
    [],
    ['price'],
  ]);
  server.now = undefined;
  expect(await tick(DAY)).not.toContain('wind_offshore');
  expect(await tick(7 * DAY)).toContain('wind_offshore');
});

test('neighbours that would fill every run leave it time, but a first run takes no longer for it', async () => {
  const { fetch, server, asked, wait, said } = await project();
  server.intercept = () => void wait(31_000);
  await fetch([`DE:${SINCE}`]);
  expect([asked(), said()]).toEqual([[], expect.stringContaining('no time for all day-ahead figures of DE')]);
  const later = [];
  for (let run = 0; run < 4; run++) later.push(...(wait(60_000), await fetch(), asked()));
  expect(later.sort()).toEqual(ALL_SERIES);
});

test('a zone of files keeps its basis, is followed, and every reader gets the same rows', async () => {
  const { fetch, hours, addFile, lake, wait, folder, said } = await project();
  await addFile('DE');
  const { zones } = await status({ lake });
  expect(await fetch([`day-ahead:de:${SINCE}`])).toMatchObject({ hoursAdded: 0, dayAheadHours: 7 * 24 + 22 });
  wait(DAY);
  expect(await fetch()).toMatchObject({ dayAheadHours: 24 });
  expect(await status({ lake, verify: true })).toMatchObject({ zones, damaged: [] });
  const rows = await hours();
  expect((await status({ lake })).dayAhead).toEqual([{ zone: 'DE', last: rows.at(-1).datetime }]);
  for (const format of ['parquet', 'avro', 'csv']) {
    const open = await openLake({ lake, format });
    expect(await open.dayAhead().orderBy('datetime').collect()).toEqual(rows);
    await open.close();
  }
  const job = join(folder, 'hours.mjs');
  writeFileSync(
    job,
    `export default { name: 'prices', columns: { price_eur_mwh: 'double?' },
      dataframe: (lake) => lake.dayAhead().orderBy('datetime').select('price_eur_mwh'),
      rdd: (lake) => lake.dayAhead('price_eur_mwh') };`,
  );
  for (const api of ['dataframe', 'rdd'])
    expect(await query(job, { lake, api })).toEqual(rows.map(({ price_eur_mwh }) => ({ price_eur_mwh })));
  expect(said()).not.toContain('day-ahead');
});

test('it has versions, and is dropped, restored, repaired and pruned like the other datasets', async () => {
  const { fetch, hours, server, lake, asked } = await project();
  await fetch([`day-ahead:DE:${SINCE}`]);
  const first = await hours();
  server.megawatts = setting('price', -5, () => true);
  expect(describeIngest(await fetch(['day-ahead:DE:2025-05-26']))).toEqual([
    'Read day-ahead:DE: 24 day-ahead hours revised.',
  ]);
  const notices = [];
  await diff(1, 2, { lake, reporter: { notice: (line) => notices.push(line), progress() {} } });
  expect(notices).toEqual(['DE has 24 day-ahead hours revised.']);
  expect((await hours()).filter((hour) => hour.price_eur_mwh === -5)).toHaveLength(24);
  expect(await hours({ asOf: 1 })).toEqual(first);

  await drop('DE', { lake });
  await expect(hours()).rejects.toThrow('no day_ahead data');
  expect(await history({ lake })).toMatchObject([
    { hours_added: 0, day_ahead_added: 190, day_ahead_revised: 0, day_ahead_removed: 0 },
    { hours_revised: 0, day_ahead_added: 0, day_ahead_revised: 24, day_ahead_removed: 0 },
    { day_ahead_added: 0, day_ahead_revised: 0, day_ahead_removed: 190 },
  ]);
  await restore(1, { lake });
  rmSync(join(lake, 'day_ahead/parquet/DE.parquet'));
  expect((await status({ lake, verify: true })).damaged).toHaveLength(1);
  await status({ lake, repair: true });
  await prune({ lake, before: 4 });
  expect(await hours()).toEqual(first);

  await drop('DE', { lake });
  server.megawatts = undefined;
  asked();
  await fetch(['day-ahead:DE']);
  expect([asked(), await hours()]).toEqual([ALL_SERIES, first]);
});

test('of several bidding zones one is chosen and remembered, and another replaces all its prices', async () => {
  const { fetch, addFile, lake, said, asked, wait } = await project();
  const markets = () =>
    sql('SELECT DISTINCT bidding_zone, price_is_private FROM day_ahead WHERE price_eur_mwh IS NOT NULL', {
      lake,
    });
  await addFile('SE');
  await fetch([`day-ahead:SE:${SINCE}`]);
  expect([asked(), await markets()]).toEqual([ALL_SERIES.slice(1), []]);
  expect(said()).toMatch(/need --bidding-zone.*SE1, SE2, SE3/);
  await fetch([], { biddingZone: ['se3'] });
  wait(HOUR);
  await fetch();
  expect([asked(), await markets()]).toEqual([
    ['price', 'price'],
    [{ bidding_zone: 'SE3', price_is_private: true }],
  ]);
  const read = async (dayAhead) =>
    (await readGrid({ lake, zones: ['SE'], dayAhead }, { from: 0, until: Date.now() })).dayAhead;
  const [all, open] = [await read('all'), await read('public')];
  expect([all.prices, all.price.some(Number.isNaN)]).toMatchObject([
    { biddingZone: 'SE3', isPrivate: true },
    false,
  ]);
  expect([open.prices, open.price.every(Number.isNaN), open.wind]).toEqual([undefined, true, all.wind]);

  await fetch(['day-ahead:SE:2025-05-30'], { biddingZone: ['SE4'] });
  expect(await markets()).toEqual([{ bidding_zone: 'SE4', price_is_private: false }]);
});

test('a bidding zone that gives no price changes nothing, and a restore undoes one that did', async () => {
  const { fetch, addFile, hours, server, lake, said, asked, wait } = await project();
  await addFile('SE');
  const change = (options) => fetch([`day-ahead:SE:${SINCE}`], { biddingZone: ['SE4'], ...options });
  await fetch([`day-ahead:SE:${SINCE}`], { biddingZone: ['SE3'] });
  const first = await hours();
  for (const code of [404, 403]) {
    server.intercept = answering('', code, '/price');
    await (code === 404 ? change() : expect(change()).rejects.toThrow('403'));
    const text = said();
    expect(text).toContain('SE stays with SE3');
    expect(text).not.toContain('now takes');
  }
  asked();
  await change({ scheduled: true });
  expect(asked()).toEqual([]);
  server.intercept = undefined;
  await fetch();
  expect([await hours(), (await history({ lake })).length]).toEqual([first, 2]);

  expect(await change()).toMatchObject({ dayAheadRevised: 190 });
  expect(said()).toContain('SE now takes the prices of SE4. Those of SE3 were removed, for 190 hours.');
  expect(await restore(2, { lake })).toMatchObject({ dayAhead: { added: 0, revised: 190, removed: 0 } });
  wait(60_000);
  await fetch();
  expect(await hours()).toEqual(first);
});

test('an hour that lacks its offshore wind has no wind', async () => {
  const megawatts = setting('wind_offshore', null, within('2025-05-26', '2025-05-27'));
  const { fetch, addFile, lake } = await project(NOW, { megawatts });
  await addFile('DE');
  await fetch([`day-ahead:DE:${SINCE}`]);
  const span = { from: Date.parse('2025-05-26T23:00Z'), until: Date.now() };
  const { firstHour, wind } = (await readGrid({ lake, zones: ['DE'], dayAhead: 'all' }, span)).dayAhead;
  expect([firstHour * HOUR, wind[0], wind[1]]).toEqual([
    span.from,
    NaN,
    inventedMix('DE', span.from + HOUR).wind,
  ]);
});

test('the years before Austria left the German market have its prices', async () => {
  const { fetch, hours } = await project();
  await fetch(['day-ahead:AT:2018-09-30']);
  expect((await hours()).map((hour) => hour.bidding_zone)).toEqual([
    ...Array(22).fill('DE-AT-LU'),
    'AT',
    'AT',
  ]);
});

test.each([
  [['day-ahead:GB'], {}, 'has no zone "GB"'],
  [['day-ahead:DE:2027'], {}, 'lies in the future'],
  [['day-ahead:DE'], { as: 'FR' }, 'does not lie in DE'],
  [['day-ahead:SE'], { biddingZone: ['SE9'] }, 'SE1, SE2'],
  [['SE'], { biddingZone: ['SE3', 'SE4'] }, 'given twice'],
  [['DE'], { biddingZone: ['SE3'] }, 'none of the sources'],
])('%j with %j is refused before any request', async (sources, options, message) => {
  const { fetch, server } = await project();
  await expect(fetch(sources, options)).rejects.toThrow(message);
  expect(server.requests).toEqual([]);
});

const twoPrices = (more) => ({ unix_seconds: [1748131200, 1748134800], price: [-1.5, 2], ...more });

test.each([
  [{ license_info: 'CC BY 4.0 from somebody', unit: 'No Unit' }, false],
  [{ license_info: 'CC BY-NC 4.0' }, true],
  [{ license_info: 'CC BY 4.0 for some zones. This one is for private use' }, true],
  [{ license_info: 'Unlike those under CC BY 4.0, these may be looked at' }, true],
  [{}, true],
])('prices with %j are private: %s', async (more, isPrivate) => {
  const { fetch, hours } = await project(NOW, { intercept: answering(twoPrices(more), 200, '/price') });
  await fetch(['day-ahead:DE:2025-05-25']);
  expect((await hours())[0]).toMatchObject({
    price_eur_mwh: -1.5,
    price_licence: more.license_info ?? 'No licence was stated',
    price_is_private: isPrivate,
  });
});

test.each([
  ['/price', twoPrices({ unit: 'PLN / MWh' }), 200, 'PLN', 'price_eur_mwh'],
  ['/price', twoPrices({ price: [1] }), 200, '1 values for 2 times', 'price_eur_mwh'],
  [
    '/public_power_forecast',
    twoPrices({ forecast_values: [1, 2], forecast_type: 'current' }),
    200,
    'forecast_type',
    'solar_mw',
  ],
  ['/public_power_forecast?country=de&production_type=wind_offshore', '', 403, '403', 'wind_onshore_mw'],
])(
  'a bad answer to %s is a notice, and an error only for the source alone',
  async (path, body, code, message, column) => {
    const { fetch, hours, said, server } = await project(NOW, { intercept: answering(body, code, path) });
    expect(await fetch(['production:DE:2025-05-25'])).toMatchObject({ hoursAdded: 24, refused: [] });
    expect(said()).toMatch(new RegExp(`day-ahead:DE: .*${message}`));
    const filled = async () => (await hours()).filter((hour) => hour[column] !== null).length;
    await expect(fetch(['day-ahead:DE:2025-05-25'])).rejects.toThrow(message);
    expect(await filled()).toBe(0);
    server.intercept = undefined;
    await fetch(['production:DE:2025-05-25']);
    expect(await filled()).toBe(24);
  },
);

describeWithRealData('the recorded prices', () => {
  test.each([
    ['2024-12-10', '2024-12-09..2024-12-12', 48],
    ['2025-03-30', '2025-03-29..2025-03-30', 23],
    ['2025-09-30_2025-10-01', '2025-09-29..2025-10-01', 48],
  ])('of %s give the mean of each hour', async (name, range, count) => {
    const path = realData('data/feeds/energy-charts', `price_DE-LU_${name}.json`);
    const text = readFileSync(path, 'utf8');
    const { fetch, hours } = await project('2025-11-01', {
      recordings: true,
      intercept: answering(text, 200, '/price'),
    });
    await fetch([`day-ahead:DE:${range}`]);
    const { unix_seconds: seconds, price, license_info: licence } = JSON.parse(text);
    const expected = seconds
      .filter((second) => second % 3600 === 0)
      .map((start) => {
        const steps = price.filter((_, at) => seconds[at] >= start && seconds[at] < start + 3600);
        return {
          datetime: new Date(start * 1000),
          price_eur_mwh: expect.closeTo(steps.reduce((a, b) => a + b) / steps.length, 9),
          price_licence: licence,
          price_is_private: false,
        };
      });
    expect(expected).toHaveLength(count);
    expect(await hours()).toMatchObject(expected);
  });
});
