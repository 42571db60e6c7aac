import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { queryResults } from '../../dist/services/commands/query/results.js';
import { ingest, query, run, sql, status } from '../../dist/services/index.js';
import { askLake } from '../../dist/services/lake/open.js';
import { payloadIn } from '../report/lakes.ts';
import { feedServer } from '../support/feed-servers.ts';
import { tempFolder } from '../support/folders.ts';
import { HOUR, START } from '../support/grids.ts';
import { MARKER, MARKER_DIGITS, PRICES_JOB, PRIVATE_LICENCE } from '../support/prices.ts';
import { hoursBetween, ingestRows, NOW, rowsOf, startServer, timeOf } from './served.ts';

const OPEN_PRICE = 42.5;
const now = START + NOW * HOUR + HOUR / 3;
const feeds = await feedServer({
  now,
  megawatts: ({ zone, series }) => (series !== 'price' ? undefined : zone === 'ES' ? MARKER : OPEN_PRICE),
});
afterAll(feeds.close);

const folder = tempFolder({ 'prices.ts': PRICES_JOB, 'gridlake.config.json': '{ "jobs": ["./prices.ts"] }' });
const [lake, out, job] = ['lake', 'results', 'prices.ts'].map((name) => join(folder, name));
const BLANK = /^prices was computed with the prices of ES blank, since they are for private use only/;

function atNow(work) {
  vi.useFakeTimers({ toFake: ['Date'], now });
  return work().finally(() => vi.useRealTimers());
}
const fetchPrices = (...zones) =>
  atNow(() =>
    ingest({
      lake,
      mirror: feeds.url,
      force: true,
      sources: zones.map((zone) => `day-ahead:${zone}:${timeOf(0).slice(0, 10)}..`),
    }),
  );
async function publish() {
  const notices = [];
  const reporter = { notice: (text) => notices.push(text), progress() {} };
  const { report, results } = await atNow(() => run({ lake, out, jobs: [job], ingest: false, reporter }));
  const { freshness } = results.find(({ name }) => name === 'prices');
  return { notices, freshness, payload: payloadIn(readFileSync(report, 'utf8')) };
}
const published = () =>
  [out, join(lake, 'results'), join(lake, '_cache')].flatMap((place) =>
    readdirSync(place).map((name) => readFileSync(join(place, name), 'utf8')),
  );
const pricesIn = (rows) => rows.map(({ zone, price }) => [zone, price]);
const OWNERS = [
  ['DE', OPEN_PRICE],
  ['ES', MARKER],
];
const OTHERS = [
  ['DE', OPEN_PRICE],
  ['ES', null],
];

beforeAll(async () => {
  await ingestRows(
    lake,
    ['DE', 'ES'].flatMap((zone) => rowsOf(zone, hoursBetween(0, NOW - 2))),
  );
  await fetchPrices('DE', 'ES');
});

test("a run publishes and caches no private price, while the owner's questions have them", async () => {
  const first = await publish();
  expect(first.notices).toContainEqual(expect.stringMatching(BLANK));
  expect(first.payload.prices.map(({ zone }) => zone)).toEqual(['DE']);
  expect(pricesIn(await query(job, { lake }))).toEqual(OWNERS);
  const highest = 'SELECT zone, max(price_eur_mwh) AS price FROM day_ahead GROUP BY zone ORDER BY zone';
  expect(pricesIn(await sql(highest, { lake }))).toEqual(OWNERS);

  const second = await publish();
  expect([second.freshness, second.notices]).toEqual([
    'unchanged',
    expect.arrayContaining([expect.stringMatching(BLANK)]),
  ]);
  expect(pricesIn(await sql('FROM prices', { lake }))).toEqual(OTHERS);
  expect(published().filter((text) => MARKER_DIGITS.test(text))).toEqual([]);
});

test.each(['dataframe', 'rdd'].flatMap((api) => ['parquet', 'avro', 'csv'].map((format) => [api, format])))(
  'a %s on %s loses the private prices and nothing else',
  async (api, format) => {
    const [{ rows }] = await queryResults([job], { lake, api, format, isPublic: true });
    expect(pricesIn(rows)).toEqual(OTHERS);
    expect(rows[1].sunny).toBe(rows[0].sunny);
    expect(rows[1].sunny).toBeGreaterThan(NOW - 24);
  },
);

test("Spark's executors are pointed at a file without them", async () => {
  const file = { dataset: 'day_ahead', part: 'ES', format: 'csv' };
  const textFor = (isPublic) =>
    askLake({ lake, isPublic }, async (snapshot) =>
      readFileSync((await snapshot.clusterUri(file)).replace(/^file:/, ''), 'utf8'),
    );
  const whole = await textFor(false);
  expect(whole).toMatch(MARKER_DIGITS);
  expect(await textFor(true)).toBe(whole.replaceAll(String(MARKER), ''));
});

test('no answer of the server has a private price', async () => {
  const { get, stop } = await startServer(folder, ['--lake', lake]);
  const paths = [
    '/api/results/prices',
    '/api/when?zone=ES&hours=2&kw=500',
    '/api/when?zone=ES&hours=2&minimize=cost',
    '/',
    '/v3/carbon-intensity/forecast?zone=ES',
    '/metrics',
  ];
  const answers = await Promise.all(paths.map((path) => get(path)));
  await stop();
  const [result, advice, cheapest, page] = answers;
  expect([pricesIn(result.body.rows), result.body.warnings[0]]).toEqual([
    OTHERS,
    expect.stringMatching(BLANK),
  ]);
  expect([advice.status, cheapest.status === 200]).toEqual([200, false]);
  expect(payloadIn(page.body).prices).toMatchObject([{ zone: 'DE', best: OPEN_PRICE }]);
  for (const { body } of answers) expect(JSON.stringify(body)).not.toMatch(MARKER_DIGITS);
});

test('other private prices change nothing in the report, so nothing there is derived from them', async () => {
  const [before, { version }] = [await publish(), await status({ lake })];
  feeds.megawatts = ({ zone, series }) => (series === 'price' && zone !== 'ES' ? OPEN_PRICE : undefined);
  await fetchPrices('ES');
  expect(pricesIn(await query(job, { lake }))).not.toEqual(OWNERS);
  expect((await publish()).payload).toEqual({ ...before.payload, version: version + 1 });
  const [earlier] = await queryResults([job], { lake, asOf: version, isPublic: true });
  expect(pricesIn(earlier.rows)).toEqual(OTHERS);
});

test('prices that become private are taken out of what was published', async () => {
  await publish();
  feeds.licence = PRIVATE_LICENCE;
  await fetchPrices('DE');
  expect((await publish()).payload.prices).toEqual([]);
  expect((await sql('FROM prices', { lake })).map(({ price }) => price)).toEqual([null, null]);
});
