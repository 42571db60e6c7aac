import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { unpackFigures } from '../../dist/services/report/browser/packing.js';
import { renderReport } from '../../dist/services/report/report.js';
import { describeInBrowser, openPage, rowsOf, texts, tooltipOf, words } from '../support/browser.ts';
import { feedServer } from '../support/feed-servers.ts';
import { inventedMix } from '../support/feeds/invented.ts';
import { tempFolder } from '../support/folders.ts';
import { twoHours } from '../support/inputs.ts';
import { describeWithRealData } from '../support/real-data.ts';
import { reportData } from '../support/report-data.ts';
import { clashes } from './clashes.ts';
import { HOUR_MS, NOW, payloadIn, project } from './lakes.ts';

const GAP = Date.parse('2024-04-05T00:00Z');
const isInGap = (time) => time >= GAP && time < GAP + 12 * HOUR_MS;
const server = await feedServer({
  now: NOW,
  megawatts: ({ zone, time }) => (zone === 'FR' && isInGap(time) ? null : undefined),
});
afterAll(server.close);

const fromFeeds = (sources, options) => project({}).report({ sources, mirror: server.url, ...options });
const panelOf = (page, section, zone) => page.locator(`${section} figure`, { hasText: `(${zone})` });

test.each([
  ['2024-03-01', ['FR.recent']],
  ['2024-04-04', ['FR', 'FR.recent']],
])(
  'the week of a feed since %s is whole, from %j, and a new hour renews only the last',
  async (since, parts) => {
    const own = await feedServer();
    onTestFinished(own.close);
    const { folder, report } = project({});
    const read = (path) => readFileSync(join(folder, 'lake', path), 'utf8');
    async function after(hours, options = { sources: [`production:FR:${since}..`], live: true }) {
      const at = (own.now = NOW + hours * HOUR_MS);
      const [week] = payloadIn(await report({ mirror: own.url, at, ...options })).fuelWeeks;
      const keys = JSON.parse(read('_cache/report-fuels').split('\n')[1]).rows.map(([key]) => key);
      return { week, keys };
    }
    await after(0);
    const before = await after(72);
    const { week, keys } = await after(73);
    expect(new Date(week.start)).toEqual(new Date('2024-04-05T06:00Z'));
    expect(unpackFigures(week.fuels.gas)).toEqual(
      Array.from({ length: 168 }, (_, hour) => inventedMix('FR', week.start + hour * HOUR_MS).gas),
    );
    const { generation } = JSON.parse(read('manifest.json')).parts;
    expect(keys.map((key) => JSON.parse(key)[0])).toEqual(
      parts.map((part) => generation[part].files.parquet.sha256),
    );
    expect(keys.filter((key) => !before.keys.includes(key))).toEqual([keys.at(-1)]);
    expect((await after(73, { ingest: false, force: true })).week).toEqual(week);
  },
);

test('the page holds the weeks of only those zones whose hours it holds', async () => {
  const data = reportData({ zones: 45 });
  data.inputs.fuelWeeks = data.inputs.zones.map(({ zone }) => ({ zone }));
  expect(payloadIn(renderReport(data)).fuelWeeks).toEqual(data.inputs.fuelWeeks.slice(0, 30));
});

describeInBrowser('the fuels in the report', () => {
  let html;
  beforeAll(async () => {
    const files = tempFolder({ 'at.csv': twoHours('AT', 50, '2023-03-14') });
    html = await fromFeeds([
      'production:FR:2024-02-01..',
      'neso:GB:2024-03-20..',
      'production:PL:2023-01-30..2023-01-31',
      'production:PL:2023-03-01..2023-03-02',
      files,
    ]);
  });
  const open = async (options) => (await openPage(html, { time: NOW, ...options })).page;

  test("lie under a live zone's one line of intensity, hour for hour, with a gap where hours are blank", async () => {
    const page = await open();
    expect(await page.locator('#now figure', { hasText: '(FR)' }).count()).toBe(1);
    const chart = panelOf(page, '#now', 'FR').locator('.chart');
    const [line, coal] = ['path[stroke-width="1.5"][fill="none"]', 'path[fill="#5f5a58"]'].map((selector) =>
      chart.locator(selector).first(),
    );
    const startsOf = async (path) => (await path.getAttribute('d')).match(/(?<=M)[\d.]+/g).map(Math.round);
    expect(await startsOf(coal)).toHaveLength(2);
    expect(await startsOf(coal)).toEqual(await startsOf(line));
    const [above, below, frame] = await Promise.all([line, coal, chart].map((each) => each.boundingBox()));
    expect(below.y).toBeGreaterThan(above.y + above.height);

    const { gas, solar } = inventedMix('FR', Date.parse('2024-04-02T05:00Z'));
    expect(
      await tooltipOf(chart, { x: below.x - frame.x + 0.6, y: below.y + below.height / 2 - frame.y }),
    ).toMatch(
      new RegExp(
        `^Tue 2 Apr, 07:00 .* France \\d+ .* Solar ${solar}.0 MW .* Gas ${gas.toLocaleString('en')} MW`,
      ),
    );
    const rows = (await rowsOf(page, 'last week’s fuels')).filter(([zone]) => zone.includes('FR'));
    expect(rows).toHaveLength(168);
    const blank = rows.filter((row) => row.slice(3).every((cell) => cell === '–'));
    expect([blank.length, blank[0][1]]).toEqual([12, 'Fri 5 Apr, 02:00']);
  });

  test("have a traced zone's origins beside them, and no other lake speaks of those", async () => {
    expect(await (await open()).locator('#origins').count()).toBe(0);
    const { page } = await openPage(await fromFeeds(['consumption:IT:2024-03-01..2024-03-20']), {
      time: NOW,
    });
    const rows = await rowsOf(page, 'origins by month');
    expect(rows.map((row) => row[2])).toEqual(['AT', 'CH', 'IT']);
    for (const column of [3, 4])
      expect(rows.reduce((sum, row) => sum + parseFloat(row[column]), 0)).toBeCloseTo(100, 1);
    expect(await panelOf(page, '#origins', 'IT').locator('svg').count()).toBe(2);
  });

  test('are shares where the publisher gives no megawatts', async () => {
    const page = await open();
    expect(await texts(panelOf(page, '#now', 'GB'), 'text')).toEqual(
      expect.arrayContaining(['Share of generation', '100%']),
    );
    const [, , unit, ...shares] = (await rowsOf(page, 'last week’s fuels')).find(([zone]) =>
      zone.includes('GB'),
    );
    expect([unit, Math.round(shares.reduce((sum, cell) => sum + (Number(cell) || 0), 0))]).toEqual([
      '%',
      100,
    ]);
    const month = await tooltipOf(panelOf(page, '#monthly-fuels', 'GB').locator('.chart'), {
      x: 150,
      y: 100,
    });
    expect(month).toMatch(/^Mar 2024 share of generation .* Gas [\d.]+% Coal [\d.]+%$/);
  });

  test('show for old hours too, and by month with a gap for a month without any', async () => {
    const page = await open();
    expect(await words(panelOf(page, '#now', 'PL').locator('.ages'))).toMatch(/ Feb 2023 to 3 Mar 2023\.$/);
    const chart = panelOf(page, '#monthly-fuels', 'PL').locator('.chart');
    expect(await texts(chart, 'text')).toContain('Feb 2023');
    const heights = await chart
      .locator('path[fill="#8565c9"]')
      .evaluateAll((bars) => bars.map((bar) => bar.getBBox().height).filter(Boolean));
    expect(heights).toHaveLength(2);
    expect(await tooltipOf(chart, { x: 120, y: 100 })).toMatch(/^Jan 2023 .* Nuclear [\d.]+% 144 GWh/);
    expect(await rowsOf(page, 'fuels by month')).toContainEqual([
      'Poland (PL)',
      'Jan 2023',
      'Nuclear',
      '144.00',
      expect.stringMatching(/^1\d\.\d\d$/),
      '48',
    ]);
    expect(await texts(page, '#monthly-fuels .caveat')).toEqual([
      'Only a feed gives fuels, so there are none for Land AT.',
    ]);
  });

  test('follow the theme', async () => {
    const page = await open();
    const coal = (fill) => page.locator(`:is(#now, #monthly-fuels) .chart:has(path[fill="${fill}"])`).count();
    expect([await coal('#5f5a58'), await coal('#76716f')]).toEqual([6, 0]);
    await page.getByRole('button', { name: 'Dark' }).click();
    expect([await coal('#5f5a58'), await coal('#76716f')]).toEqual([0, 6]);
  });

  test.each([1280, 390])('have no labels that overlap at %i px', async (width) => {
    const page = await open({ viewport: { width, height: 900 } });
    expect(await page.evaluate(clashes)).toEqual([]);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width);
  });

  test('are not mentioned without a feed', async () => {
    const { page } = await openPage(await project({ 'at.csv': twoHours('AT', 50) }).report());
    expect(await words(page.locator('body'))).toMatch(/Land AT/);
    expect(await words(page.locator('body'))).not.toMatch(/fuels|last week|generation/i);
  });

  describeWithRealData('with recorded answers', () => {
    test("show Germany's first week of 2024", async () => {
      const recorded = await feedServer({ recordings: true });
      onTestFinished(recorded.close);
      const { page } = await openPage(
        await fromFeeds(['production:DE:2024-01-01..2024-01-07'], { mirror: recorded.url }),
      );
      expect(await texts(page, '#now h2')).toEqual(['The last week']);
      expect(await texts(page, '#now .legend li')).toEqual(
        'Intensity Coal Oil Gas Hydro Wind Solar Geothermal Biomass Unknown'.split(' '),
      );
      const months = await rowsOf(page, 'fuels by month');
      expect(months.toSorted((a, b) => b[4] - a[4])[0].slice(1, 3)).toEqual(['Jan 2024', 'Wind']);
    });
  });
});
