import { beforeAll, expect, test } from 'vitest';
import { renderReport } from '../../dist/services/report/report.js';
import { describeInBrowser, openPage, rowsOf, texts, tooltipOf, words } from '../support/browser.ts';
import { SOME_PLANTS, twoHours } from '../support/inputs.ts';
import { reportData } from '../support/report-data.ts';
import { clashes } from './clashes.ts';
import { HOUR_MS, hoursCsv, NOW, project } from './lakes.ts';

const berlin = new Intl.DateTimeFormat('en', {
  timeZone: 'Europe/Berlin',
  hour: 'numeric',
  hourCycle: 'h23',
});
const wobble = (time) => Math.sin((time / HOUR_MS) ** 2) / 3;
const between = (hour, from, until) => hour >= from && hour < until;

const { report } = project({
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
const panelOf = (page, section, zone) => page.locator(`${section} figure`, { hasText: `(${zone})` });

describeInBrowser('the report of a morning', () => {
  beforeAll(async () => void (html = await report()));

  test('starts with the last week, the forecast and the best window of each recent zone', async () => {
    const page = await open();
    expect(await page.locator('section').first().getAttribute('id')).toBe('now');
    expect(await texts(page, '.card h3 .note')).toEqual(['IN', 'DE', 'BE', 'AT']);
    const germany = panelOf(page, '#now', 'DE');
    expect(await words(germany.locator('.advice'))).toMatch(
      /^Best 3 hours: Tue 9 Apr, 13:00–16:00 About 1?\d\d(\.\d)? gCO₂eq\/kWh, 7\d% less than with a start at 08:20\. By past errors, it is cleaner over 95 times in 100\.$/,
    );
    expect(await words(germany.locator('.ages'))).toBe(
      'Newest hour: Tue 9 Apr, 06:00, ended 80 min ago. Forecast made: Tue 9 Apr, 08:20, just now.',
    );
    expect(await words(panelOf(page, '#now', 'IN').locator('.advice'))).toMatch(/^Start now About/);
    expect(await words(panelOf(page, '#now', 'BE').locator('.advice'))).toMatch(
      /^The newest hour of BE.* 48 hours/,
    );
    expect(await texts(page, '#now .caveat')).toEqual(['No recent hours: Land AT.']);

    const band = await germany.locator('path[fill-opacity="0.2"]').boundingBox();
    const best = await germany.locator('[fill="#12703f"]').boundingBox();
    const hour = band.width / 47;
    expect([(best.x - band.x) / hour, best.width / hour].map(Math.round)).toEqual([5, 3]);
    const chart = germany.locator('.chart');
    const x = best.x + hour - (await chart.boundingBox()).x;
    expect(await tooltipOf(chart, { x, y: 100 })).toMatch(
      /^Tue 9 Apr, 14:00 .* forecast [\d.]+ \([\d.]+–[\d.]+\)$/,
    );

    const rows = (await rowsOf(page, 'last week and forecast')).filter(([zone]) => zone.includes('DE'));
    const counts = [2, 3].map((column) => rows.filter((row) => row[column] !== '–').length);
    expect(counts).toEqual([168, 48]);
    expect(rows[0].slice(1, 3)).toEqual(['Tue 2 Apr, 07:00', '400']);
  });

  test('names a bad hour that the forecast did not believe', async () => {
    const newest = Math.floor(NOW / HOUR_MS - 2) * HOUR_MS;
    const spiked = project({
      'de.csv': hoursCsv('DE', 1000, (time) => (+time === newest ? 1500 : 200 + wobble(time))),
    });
    const { page } = await openPage(await spiked.report(), { time: NOW });
    expect(await texts(page, '#now .advice.warning')).toEqual([expect.stringMatching(/1,?500/)]);
  });

  test('says that its advice is old when it is left open, or opened days later', async () => {
    const page = await open();
    await page.clock.setFixedTime(NOW + 5 * HOUR_MS);
    await page.evaluate("document.dispatchEvent(new Event('visibilitychange'))");
    expect((await texts(page, '#now .advice')).slice(0, 2)).toEqual([
      expect.stringMatching(/^The advice of Tue 9 Apr, 11:50 was to start at once\. Run gridlake again/),
      expect.stringMatching(/^Best 3 hours.*They have begun\.$/),
    ]);
    await page.clock.setFixedTime(NOW + 72 * HOUR_MS);
    await page.reload();
    const germany = await words(panelOf(page, '#now', 'DE'));
    expect(germany).toMatch(
      /13:00–16:00, have passed.*ended 3 days ago\. Forecast made: Tue 9 Apr, 08:20, 3 days ago\./,
    );
    expect(germany).not.toMatch(/\bnow\b/);
  });

  test("draws the heat map and the daily profile by each zone's clock", async () => {
    const page = await open();
    expect(await texts(page, '#heat-map figcaption .note')).toContain('gCO₂eq/kWh · Asia/Kolkata time');
    expect(await tooltipOf(panelOf(page, '#heat-map', 'IN').locator('.chart'), { x: 300, y: 50 })).toMatch(
      /^Mar, 12:30 Asia\/Kolkata .* 500/,
    );
    const cleanHours = (cells, below) =>
      cells.slice(3).flatMap((cell, hour) => (Number(cell) < below ? hour : []));
    const months = (await rowsOf(page, 'hours by month')).filter(([zone]) => zone.includes('DE'));
    expect(months.slice(0, 4).map((row) => cleanHours(row, 399))).toEqual(Array(4).fill([13, 14, 15]));
    const [india, , germany] = await rowsOf(page, 'daily profile');
    expect([india[1], cleanHours(india, 699)]).toEqual(['Asia/Kolkata, from :30', [11, 12, 13, 14]]);
    expect([germany[1], cleanHours(germany, 399)]).toEqual(['Europe/Berlin', [13, 14, 15]]);
  });

  test("shows a month's hours on a click in any chart of months, and by the keyboard", async () => {
    const page = await open();
    const chosen = async () =>
      Promise.all(['Month', 'Measure'].map((name) => page.getByLabel(name, { exact: true }).inputValue()));
    expect(await page.locator('#month-hours figure').count()).toBe(0);
    const monthly = page.locator('#monthly .chart').nth(1);
    await monthly.click({ position: { x: (await monthly.boundingBox()).width - 15, y: 100 } });
    expect(await chosen()).toEqual(['Apr 2024', 'Carbon-free energy']);
    await page.keyboard.press('ArrowUp');
    expect(await tooltipOf(panelOf(page, '#month-hours', 'DE').locator('.chart'))).toMatch(
      / 15 Mar, \d\d:00 % of electricity Land DE 1[45]\.0$/,
    );
    expect(await words(panelOf(page, '#month-hours', 'AT'))).toContain('no hours of this month');

    await panelOf(page, '#heat-map', 'DE')
      .locator('.chart')
      .click({ position: { x: 200, y: 30 } });
    expect(await chosen()).toEqual(['Feb 2024', 'Carbon intensity']);
    await page.getByRole('button', { name: 'Month after' }).press('Enter');
    const rows = (await rowsOf(page, 'the month’s hours')).filter(([zone]) => zone.includes('DE'));
    expect(rows).toHaveLength(744);
    expect(
      [720, 721, 731].map((hour) => rows[hour].slice(1).map((cell) => cell.replace('Sun 31 Mar, ', ''))),
    ).toEqual([
      ['00:00', '01:00', '400'],
      ['01:00', '03:00', '400'],
      ['11:00', '13:00', expect.stringMatching(/^(100|99\.\d)$/)],
    ]);
    const ranked = page.locator('#rankings .chart').first();
    await ranked.click({ position: { x: 200, y: 15 } });
    expect((await chosen())[0]).toBe((await texts(ranked, 'text'))[0]);
  });

  test('says how to get the hours that it has no room for', async () => {
    const data = reportData();
    data.inputs.digests[0].stretches = [{ start: Date.UTC(2024, 0), carbon_intensity: '', cfe: '' }];
    const { page } = await openPage(renderReport(data));
    await page.getByLabel('Month', { exact: true }).selectOption('May 2022');
    expect(await texts(page, '#month-hours .empty')).toEqual([
      expect.stringMatching(/from 2024 on.*gridlake run --zone XA$/),
      expect.stringMatching(/30 zones only.*gridlake run --zone XB$/),
    ]);
  });

  test.each([1280, 390])('has no labels that overlap at %i px', async (width) => {
    const viewport = { width, height: 900 };
    const page = await open({ viewport });
    await page.getByLabel('Month', { exact: true }).selectOption('Mar 2024');
    await page.locator('#month-hours svg').first().waitFor();
    await page.evaluate('scrollTo(0, 0)');
    expect(await page.evaluate(clashes)).toEqual([]);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width);

    // Means that are nearly level, each with both marks, are the most crowded that the yearly chart gets.
    const data = reportData({ zones: 8, generated: true });
    for (const row of data.results.query1_yearly) Object.assign(row, { hours: 100, avg_cfe: 99.6 });
    data.results.report_estimates = data.results.query2_monthly.map((row) => ({ ...row, estimated: 720 }));
    const { page: crowded } = await openPage(renderReport(data), { viewport });
    expect(await crowded.evaluate(clashes)).toEqual([]);
    for (const zone of ['XE', 'XF', 'XG', 'XH'])
      await crowded
        .getByRole('combobox')
        .first()
        .fill(zone)
        .then(() => crowded.keyboard.press('Enter'));
    await crowded.keyboard.press('Escape');
    expect(await crowded.evaluate(clashes)).toEqual([]);
  });
});
