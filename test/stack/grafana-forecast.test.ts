import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ingest, run } from '../../dist/services/index.js';
import { withMongo } from '../../dist/services/publish/mongo/mongo.js';
import { feedServer } from '../support/feed-servers.ts';
import { hourlyCsv, hoursFrom, twoHours } from '../support/inputs.ts';
import { MARKER, MARKER_DIGITS, PRICES_JOB, PRIVATE_LICENCE } from '../support/prices.ts';
import { ago, column, deployed, g, NONE } from './dashboards.ts';

const HOUR_MS = 3_600_000;
const DAYS = 70;
const CLEAN_IN = [8, 9, 10];

/** The same each day: clean for three hours, from eight hours after this one. */
const withCleanHours = (zone, level) =>
  hoursFrom(ago(24 * DAYS), 24 * DAYS - 1, zone, level).map(([time], hour) => [
    time,
    zone,
    (CLEAN_IN.includes(hour % 24) ? level / 4 : level) + Math.sin(hour * hour),
    50,
  ]);

const { folder, options, mongo, panels, reader } = deployed({
  'prices.ts': PRICES_JOB,
  'in/de.csv': hourlyCsv(withCleanHours('DE', 400)),
  'in/at.csv': hourlyCsv(withCleanHours('AT', 200)),
  'in/young.csv': hourlyCsv(hoursFrom(ago(10), 9, 'BE', 100)),
  'in/old.csv': twoHours('CH', 50),
});
const shown = async (choices) => Object.values(await panels('now', choices)).slice(1, 3);
const figures = (chart, label) => column(chart, label).map(parseFloat);
const stamp = (hoursAgo) => ago(hoursAgo).slice(0, 19).replace('T', ' ');

test('the chart runs from measured hours into the future, with the band and the best window', async () => {
  const [chart] = await shown();
  expect(chart[0]).toEqual(['Date', 'Measured', 'Forecast', 'Low', 'High', 'Best window']);
  const at = (hoursAgo) => chart.find(([date]) => date === stamp(hoursAgo));
  expect(at(2).slice(1)).toEqual([g(withCleanHours('DE', 400).at(-1)[2]), NONE, NONE, NONE, NONE]);
  const [measured, forecast, low, high] = at(-47).slice(1).map(parseFloat);
  expect([measured, Math.round(forecast / 10)]).toEqual([NaN, 40]);
  expect(low < forecast && forecast < high).toBe(true);
  expect(
    chart
      .slice(1)
      .filter((row) => row[5] !== NONE)
      .map(([date]) => date),
  ).toEqual(CLEAN_IN.map((hours) => stamp(-hours)));
  const [other] = await shown({ forecast_zone: ['AT'] });
  expect(Math.round(figures(other, 'Forecast').at(-1) / 10)).toBe(20);
});

test('the table gives the best start, or why there is none', async () => {
  const [, best] = await shown();
  expect(best.map((row) => row.slice(0, 2))).toEqual([
    ['Zone', 'Advice'],
    ['Land DE (DE)', 'Wait for the best start'],
    ['Land AT (AT)', 'Wait for the best start'],
    ['Land BE (BE)', expect.stringMatching(/^BE has too little history: 9 hours/)],
    ['Land CH (CH)', expect.stringMatching(/^No recent hours/)],
  ]);
  expect(Date.parse(`${column(best, 'Best start (UTC)')[0]} UTC`)).toBe(Date.parse(ago(-8)));
  expect(figures(best, 'Expected').map((each) => Math.round(each / 10))).toEqual([10, 5, NaN, NaN]);
  expect(Math.round(figures(best, 'Saving')[0] / 5)).toBe(15);
});

test('prices stand beside the carbon, and private ones are in no document', async () => {
  // Each hour costs 10 more than the one before, and this one 100.
  const priceAt = (time) => 100 + 10 * Math.floor((time - Date.parse(ago(0))) / HOUR_MS);
  const feeds = await feedServer({
    megawatts: ({ zone, series, time }) =>
      series !== 'price' ? undefined : zone === 'AT' ? MARKER : priceAt(time),
  });
  onTestFinished(feeds.close);
  const fetchFor = (zone) =>
    ingest({
      lake: options.lake,
      mirror: feeds.url,
      sources: [`day-ahead:${zone}:${ago(48).slice(0, 10)}..`],
    });
  await fetchFor('DE');
  feeds.licence = PRIVATE_LICENCE;
  await fetchFor('AT');
  await run({ ...options, sources: [], ingest: false, jobs: [join(folder, 'prices.ts')] });

  const asked = Date.now();
  const all = await panels('now');
  const [chart, best] = Object.values(all).slice(1, 3);
  expect(chart[0].at(-1)).toBe('Wholesale price');
  const priceIn = (hoursAgo) => chart.find(([date]) => date === stamp(hoursAgo)).at(-1);
  expect([12, 0, -10].map(priceIn)).toEqual(['-20.00 EUR/MWh', '100.00 EUR/MWh', '200.00 EUR/MWh']);
  // The hour may turn meanwhile.
  const current = expect.toBeOneOf([asked, Date.now()].map((time) => `${priceAt(time)}.00 EUR/MWh`));
  expect(column(best, 'Price now')).toEqual([current, NONE, NONE, NONE]);
  expect(column(best, 'Price then')).toEqual(['190.00 EUR/MWh', NONE, NONE, NONE]);
  expect(column(all['Basis and credit'], 'Credit').map((text) => text.includes('SMARD.de'))).toEqual([
    false,
    false,
    false,
    true,
  ]);
  expect((await shown({ forecast_zone: ['AT'] }))[0][0]).not.toContain('Wholesale price');

  expect(await reader.collection('prices').find().toArray()).toMatchObject([
    { zone: 'AT', price: null },
    { zone: 'DE', price: expect.any(Number) },
  ]);
  await withMongo(mongo, async (database) => {
    for (const collection of await database.collections())
      expect(JSON.stringify(await collection.find().toArray())).not.toMatch(MARKER_DIGITS);
  });
});

test('advice that no run has renewed does not pass for new', async () => {
  await withMongo(mongo, async (database) => {
    const set = (_id, $set) => database.collection('recent_hours').updateOne({ _id }, { $set });
    await set('DE', { 'forecast.best.end': new Date(ago(1)) });
    await set('AT', { 'forecast.best.start_now': true });
    expect(column((await shown())[1], 'Advice').slice(0, 2)).toEqual([
      'Out of date: no run since',
      'Start now',
    ]);
    await set('AT', { 'forecast.made': new Date(ago(2)) });
    expect(column((await shown())[1], 'Advice')[1]).toBe('Out of date: no run since');
  });
});

test('a zone that is no longer recent loses its forecast', async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 90 * 86_400_000 });
  await run({ ...options, sources: [], ingest: false }).finally(() => vi.useRealTimers());
  const [chart, best] = await shown();
  expect([chart, best[0]]).toEqual([expect.stringMatching(/^No zone has a forecast/), ['Zone', 'Advice']]);
});
