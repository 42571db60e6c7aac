import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { forecast, when } from '../../dist/services/index.js';
import {
  addressOf,
  button,
  csvOf,
  describeInBrowser,
  figureOf,
  openPage,
  settled,
  tableOf,
  texts,
  tooltipOf,
  visit,
  words,
} from '../support/browser.ts';
import { SOME_PLANTS, twoHours } from '../support/inputs.ts';
import { HOUR_MS, hoursCsv, NOW, project } from './lakes.ts';

const berlin = new Intl.DateTimeFormat('en', {
  timeZone: 'Europe/Berlin',
  hour: 'numeric',
  hourCycle: 'h23',
});
const wobble = (time) => Math.sin((time / HOUR_MS) ** 2) / 3;
const between = (hour, from, until) => hour >= from && hour < until;

const { folder, report } = project({
  'gb.csv': twoHours('GB', 60),
  'us.csv': twoHours('US-CAL-CISO', 70),
  'sg.csv': twoHours('SG', 480),
  'at.csv': twoHours('AT', 50, '2023-03-14'),
  'be.csv': hoursCsv('BE', 200, () => 150, { behind: 80 }),
  // Clean from 13:00 to 16:00 in Berlin, in winter and in summer.
  'de.csv': hoursCsv(
    'DE',
    2400,
    (time) => (between(Number(berlin.format(time)), 13, 16) ? 100 : 400) + wobble(time),
  ),
  // Clean from 11:30 to 15:30 in India, which is just now.
  'in.csv': hoursCsv('IN', 1000, (time) => (between(time.getUTCHours(), 6, 10) ? 500 : 700) + wobble(time)),
  'plants.csv': SOME_PLANTS,
});
let html;

// The reader is in neither zone, nor in UTC.
const open = async (options) =>
  (await openPage(html, { time: NOW, timezoneId: 'America/Denver', ...options })).page;
const cardOf = (page, zone) => figureOf(page, `Land ${zone}`);
const lake = join(folder, 'lake');
const berlinTime = (time) => time.toLocaleTimeString('en-GB', { timeZone: 'Europe/Berlin' }).slice(0, 5);

describeInBrowser('the report of a morning', () => {
  beforeAll(async () => void (html = await report()));

  test("states each recent zone's figure now, how usual it is, and the best start", async () => {
    const page = await open();
    const germany = cardOf(page, 'DE');
    const [present] = await forecast({ lake, zone: 'DE', at: new Date(NOW) });
    expect(await words(germany.locator('.present'))).toBe(
      `${Math.round(present.carbon_intensity)} gCO₂eq/kWh now, as forecast`,
    );
    expect(await words(germany.locator('.advice'))).toMatch(
      /^Best start: Tue 9 Apr, 13:00 About 1?\d\d(\.\d)? gCO₂eq\/kWh until 16:00, 7\d% less than starting now\. By past errors, it is cleaner over 95 times in 100\.$/,
    );
    expect(await words(germany.locator('.ages'))).toContain(
      'Newest hour: Tue 9 Apr, 06:00, ended 80 min ago. Forecast made just now.',
    );
    // A sixth of India's hours are as clean as this one.
    expect(await words(cardOf(page, 'IN'))).toMatch(
      /Cleaner than usual: below (8[3-9]|9\d)% of its hours .* Start now About/,
    );
    expect(await words(page.locator('.card', { hasText: 'Land BE' }))).toMatch(
      /Mean of only .* No figure now: its hours end on 5 Apr 2024/,
    );
    expect(await texts(page, '.zones b')).toEqual(['400', '500', ...Array(5).fill('–')]);

    const band = await germany.locator('path[fill-opacity="0.1"]').boundingBox();
    const best = await germany.locator('[fill="#12703f"]').boundingBox();
    const hour = band.width / 47;
    // The band starts in the middle of its first hour.
    expect([(best.x - band.x) / hour + 0.5, best.width / hour].map(Math.round)).toEqual([5, 3]);
    const chart = germany.locator('.chart');
    const x = best.x + 1.5 * hour - (await chart.boundingBox()).x;
    expect(await tooltipOf(chart, { x, y: 60 })).toMatch(
      /^Tue 9 Apr, 14:00 .* Forecast [\d.]+ \([\d.]+–[\d.]+\)$/,
    );
  });

  test('advises as `when` does, for the length and the deadline that the reader sets', async () => {
    const page = await open();
    for (const [hours, before] of [
      [1.5, ''],
      [4, '15:00'],
      [12, '07:00'],
      [0.5, '12:00'],
      [24, ''],
    ]) {
      await page.getByLabel('Run for').selectOption(String(hours));
      await page.getByLabel('Done').selectOption(before);
      await settled(page);
      const [row] = await when({ lake, zone: 'DE', at: new Date(NOW), hours, before: before || undefined });
      const start = row.start_now ? 'Start now' : `Best start: .*, ${berlinTime(row.start)}`;
      const mean = row.carbon_intensity.toFixed(row.carbon_intensity < 100 ? 1 : 0);
      expect(await words(cardOf(page, 'DE').locator('.advice'))).toMatch(
        new RegExp(`^${start} About ${mean} `),
      );
    }
    await page.getByLabel('Done').selectOption('12:00');
    await cardOf(page, 'DE').getByText('A load of 24 hours cannot end before Tue 9 Apr, 12:00.').waitFor();
  });

  test('says that a history is short, and names a bad hour that the forecast did not believe', async () => {
    const newest = Math.floor(NOW / HOUR_MS - 2) * HOUR_MS;
    const spiked = project({
      'de.csv': hoursCsv('DE', 1000, (time) => (+time === newest ? 1500 : 200 + wobble(time))),
    });
    const { page } = await openPage(await spiked.report(), { time: NOW });
    expect(await texts(page, '#mine .warning')).toEqual([
      expect.stringMatching(/^The fit has only \d+ days/),
      expect.stringMatching(/1,?500/),
    ]);
  });

  test('goes on advising when it is left open, for as long as its forecast lasts, and then says so', async () => {
    const page = await open();
    async function germanyAfter(hours) {
      await page.clock.setFixedTime(NOW + hours * HOUR_MS);
      await page.evaluate("document.dispatchEvent(new Event('visibilitychange'))");
      await settled(page);
      return words(page.locator('#mine .panel', { hasText: 'Land DE' }));
    }
    expect(await germanyAfter(12)).toMatch(
      /median of the last 30 days is 400\. Best start: Wed 10 Apr, 13:00 .* starting now\. 0 .* Forecast made 12 h ago/,
    );
    expect(await germanyAfter(40)).toMatch(
      /forecast ends on Thu 11 Apr, 08:00, so later starts were not compared/,
    );
    expect(await germanyAfter(46)).toMatch(
      /now, as forecast .*forecast ends on Thu 11 Apr, 08:00\. Run gridlake again/,
    );
    expect(await germanyAfter(72)).toMatch(
      /Mean of .* No figure now: .* forecast ended on Thu 11 Apr, 08:00\. Run gridlake again/,
    );
    expect(await texts(page, '#map h3')).toEqual(['Carbon intensity, 2024']);
  });

  test('has the figure now and the best start on a phone’s first screen', async () => {
    const page = await open({ viewport: { width: 390, height: 664 } });
    const { y, height } = await page.locator('.advice').first().boundingBox();
    expect(y + height).toBeLessThan(664);
  });

  test('colours the map at any hour, opens a country from it, and has a dot for a small one', async () => {
    const page = await open({ view: 'at=2024-03-14T00' });
    const map = page.locator('#map figure');
    expect((await tableOf(map)).slice(0, 3).map((row) => row.join(' ').trim())).toEqual([
      'Land GB (GB) 50.0',
      'Land US (US-CAL-CISO) 60.0',
      'Land DE (DE) 400.0',
    ]);
    await page.getByRole('slider').press('ArrowRight');
    await page.getByText('Carbon intensity, 14 Mar 2024, 01:00 UTC').waitFor();
    // Singapore's 490 lies 56% of the way from the colour of 350 to that of 600.
    const dot = map.locator('path[fill="rgb(187,98,46)"]').last();
    await dot.hover({ force: true });
    expect(await words(map.locator('.tooltip'))).toBe('Singapore gCO₂eq/kWh Land SG 490');
    await button(page, 'Europe').click();
    await settled(page);
    await map.locator('path[fill="rgb(210,124,51)"]').first().click({ force: true });
    await settled(page);
    expect(addressOf(page)).toMatchObject({ view: 'zone', zone: 'DE', from: '2024-03-14', to: '2024-03-14' });
  });

  test('finds a zone by any name of its country, and never removes one that is shown', async () => {
    const page = await open({ view: 'zones=GB,AT' });
    const search = page.getByRole('combobox', { name: 'Add a' });
    for (const [text, id] of Object.entries({
      'United Kingdom': 'GB',
      uk: 'GB',
      'U.K.': 'GB',
      'great britain': 'GB',
      'United States': 'US-CAL-CISO',
      usa: 'US-CAL-CISO',
      germ: 'DE',
      austria: 'AT',
    })) {
      await search.fill(text);
      expect(await page.locator('[role=option] .note').first().textContent(), text).toMatch(
        new RegExp(`${id}$`),
      );
    }
    await search.press('Enter');
    await settled(page);
    expect(addressOf(page).zones).toBe('AT,GB');
  });

  test("draws the calendar, a day and the daily profile by each zone's clock", async () => {
    const page = await open({ view: 'view=zone&zone=DE&from=2024-03-31&to=2024-03-31' });
    const cleanTimes = (rows, below) => [
      ...new Set(
        rows
          .filter((row) => row['Carbon intensity'] < below)
          .map((row) => (row.Hour ?? row['Local time']).slice(-5)),
      ),
    ];
    expect(cleanTimes(await csvOf(figureOf(page, 'Every hour')), 399)).toEqual(['13:00', '14:00', '15:00']);
    const day = await csvOf(page.locator('#zone figure'));
    expect([day.length, day[0].Start, day[2]['Local time']]).toEqual([
      23,
      '2024-03-30T23:00:00Z',
      '2024-03-31 03:00',
    ]);
    await visit(page, 'view=compare&part=day&zones=IN');
    expect(cleanTimes(await csvOf(figureOf(page, 'through the day')), 699)).toEqual([
      '11:30',
      '12:30',
      '13:30',
      '14:30',
    ]);
  });
});
