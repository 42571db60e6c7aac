import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { footprint } from '../../dist/services/index.js';
import { describeInBrowser, openPage, rowsOf, texts, tooltipOf, words } from '../support/browser.ts';
import { feedServer } from '../support/feed-servers.ts';
import { tempFolder } from '../support/folders.ts';
import { gridlake, succeeds } from '../support/gridlake.ts';
import { clashes } from './clashes.ts';
import { HOUR_MS, hoursCsv, NOW, payloadIn, project } from './lakes.ts';

/** From -50 at UTC midnight to 180 at 23:00. One hour of 2 April has none, and two of the 3rd. */
const GAPS = ['2024-04-02T10:00Z', '2024-04-03T10:00Z', '2024-04-03T11:00Z'].map(Date.parse);
const priceAt = (time) => (GAPS.includes(time) ? null : 10 * new Date(time).getUTCHours() - 50);
const feeds = await feedServer({
  now: NOW,
  megawatts: ({ series, time }) => (series === 'price' ? priceAt(time) : undefined),
});
afterAll(feeds.close);

const cleanFrom = (first) => (time) =>
  (time.getUTCHours() >= first && time.getUTCHours() < first + 3 ? 100 : 400) +
  Math.sin((time / HOUR_MS) ** 2) / 3;
const { folder, report } = project({
  'de.csv': hoursCsv('DE', 1000, cleanFrom(11)),
  // Its best hours are after midnight, and their prices are not out yet.
  'be.csv': hoursCsv('BE', 1000, cleanFrom(1)),
  'in.csv': hoursCsv('IN', 1000, cleanFrom(11)),
});
const lake = join(folder, 'lake');
const SOURCES = ['DE', 'BE'].map((zone) => `day-ahead:${zone}:2024-04-01..`);
let [without, html] = [];

beforeAll(async () => {
  without = await report();
  html = await report({ sources: SOURCES, mirror: feeds.url });
});

test('the report is drawn again when only prices came', () => {
  expect(payloadIn(without).prices).toEqual([]);
  expect(payloadIn(html).prices.map(({ zone, best }) => [zone, best])).toEqual([
    ['DE', 70],
    ['BE', null],
  ]);
});

/** 2 kWh in each hour from that UTC day on, but for the hours in `others`. */
function meter(day, hours, others = {}) {
  const lines = Array.from({ length: hours }, (_, hour) => {
    return `${new Date(Date.parse(day) + hour * HOUR_MS).toISOString()},${others[hour] ?? 2}\n`;
  });
  return join(tempFolder({ 'meter.csv': `time,kwh\n${lines.join('')}` }), 'meter.csv');
}
async function costs(file, options) {
  const notices = [];
  const reporter = { notice: (text) => notices.push(text), progress() {} };
  const rows = await footprint(file, { lake, zone: 'DE', reporter, ...options });
  return { eur: rows.map((row) => row.cost_eur), told: notices.join('\n') };
}

describe("footprint's cost", () => {
  // A day's 24 prices add up to 1,560 EUR/MWh, and that of 10:00 is 50.
  test('is of the energy taken, at each hour’s price, which may be negative', async () => {
    const { eur, told } = await costs(meter('2024-04-05', 24, { 0: 12, 23: -4 }));
    expect(eur).toEqual([expect.closeTo((2 * 1560 + 10 * -50 - 2 * 180) / 1000, 9)]);
    expect(told).toMatch(
      /Cost: at each hour's day-ahead price in DE-LU, which is wholesale and no bill\..* CC BY 4\.0/,
    );
    expect(told).not.toContain('no price');
  });

  test('is blank where over 5% of a row’s energy has no price, and warns of less', async () => {
    const file = meter('2024-04-01', 72);
    const { eur, told } = await costs(file, { by: 'day' });
    expect(eur).toEqual([expect.closeTo(3.12, 9), expect.closeTo(3.02, 9), null]);
    expect(told).toContain('6 kWh (4.2%) fell in hours with no price');
    expect((await costs(file)).eur).toEqual([expect.closeTo(3.12 + 3.02 + 2.9, 9)]);
  });

  test('is blank before the first price, and no column in a zone without prices', async () => {
    const file = meter('2024-03-10', 24);
    expect((await costs(file)).eur).toEqual([null]);
    const { eur, told } = await costs(file, { zone: 'IN' });
    expect([eur, /price/i.test(told)]).toEqual([[undefined], false]);
  });
});

const panelOf = (page, zone) => page.locator('#now figure', { hasText: `(${zone})` });

describeInBrowser('prices in a page', () => {
  test('stand beside the advice and under the intensity, where a zone has them', async () => {
    const { page } = await openPage(html, { time: NOW });
    const germany = panelOf(page, 'DE');
    expect(await words(germany.locator('.prices'))).toBe(
      'Price this hour: 10.00 EUR/MWh. From 13:00 to 16:00: 70.00 EUR/MWh.',
    );
    expect(await words(germany)).toMatch(/prices in DE-LU, which are wholesale and no bill\..* CC BY 4\.0/);
    expect(await words(panelOf(page, 'BE').locator('.prices'))).toMatch(/From 03:00 to 06:00: not known\.$/);
    expect(await words(panelOf(page, 'IN'))).not.toMatch(/price|EUR/i);

    const chart = germany.locator('.chart');
    const best = await germany.locator('[fill="#12703f"]').first().boundingBox();
    const x = best.x + best.width / 3 - (await chart.boundingBox()).x;
    expect(await tooltipOf(chart, { x, y: 100 })).toMatch(/^Tue 9 Apr, 14:00 .* Price 70\.00 EUR\/MWh$/);
    const rows = (await rowsOf(page, 'last week and forecast')).filter(([zone]) => zone.includes('DE'));
    const priceOf = (moment) => rows.find((row) => row[1] === moment).at(-1);
    expect(['Tue 9 Apr, 02:00', 'Tue 9 Apr, 23:00', 'Wed 10 Apr, 00:00'].map(priceOf)).toEqual([
      '-50.00',
      '160.00',
      '–',
    ]);
  });

  test('do not pass for current a day later, and fit a phone', async () => {
    const { page } = await openPage(html, {
      time: NOW + 24 * HOUR_MS,
      viewport: { width: 390, height: 800 },
    });
    expect(await texts(page, '#now .prices')).toEqual(Array(2).fill('Price this hour: not known.'));
    expect(await page.evaluate(clashes)).toEqual([]);
  });

  test('give a footprint its cost', async () => {
    await succeeds(
      gridlake(folder, ['footprint', meter('2024-04-01', 72), '--zone', 'DE', '--html', 'cost.html']),
    );
    const { page } = await openPage(readFileSync(join(folder, 'cost.html'), 'utf8'));
    expect(await words(page.locator('.card').last())).toBe(
      'Wholesale cost 9.04 EUR At day-ahead prices, and no bill',
    );
    expect(await texts(page, '#periods td:last-child')).toEqual(['3.12', '3.02', '–', '9.04']);
  });
});
