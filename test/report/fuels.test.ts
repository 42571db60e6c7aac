import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { fuelWeekOf } from '../../dist/services/publish/mongo/fuel-week.js';
import { renderReport } from '../../dist/services/report/report.js';
import { csvOf, describeInBrowser, openPage, texts } from '../support/browser.ts';
import { feedServer } from '../support/feed-servers.ts';
import { inventedMix } from '../support/feeds/invented.ts';
import { describeWithRealData } from '../support/real-data.ts';
import { reportData } from '../support/report-data.ts';
import { HOUR_MS, NOW, payloadIn, project } from './lakes.ts';

test.each([
  ['2024-03-01', ['FR', 'FR.recent']],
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
      const { FR } = payloadIn(await report({ mirror: own.url, at, ...options })).hours;
      const week = fuelWeekOf(FR, FR.mix.stretches);
      const keys = JSON.parse(read('_cache/report-fuels').split('\n')[1]).rows.map(([key]) => key);
      return { week, keys };
    }
    await after(0);
    const before = await after(72);
    const { week, keys } = await after(73);
    expect(week.start).toEqual(new Date('2024-04-05T06:00Z'));
    expect(week.series.find(({ fuel }) => fuel === 'gas').values).toEqual(
      Array.from({ length: 168 }, (_, hour) => inventedMix('FR', +week.start + hour * HOUR_MS).gas),
    );
    const { generation } = JSON.parse(read('manifest.json')).parts;
    expect(keys.map((key) => JSON.parse(key)[0])).toEqual(
      parts.map((part) => generation[part].files.parquet.sha256),
    );
    expect(keys.filter((key) => !before.keys.includes(key))).toEqual([keys.at(-1)]);
    expect((await after(73, { ingest: false, force: true })).week).toEqual(week);
  },
);

test('the page holds the fuels of only those zones whose hours it holds', async () => {
  const data = reportData({ zones: 45 });
  data.inputs.mixes = Object.fromEntries(
    data.inputs.zones.map(({ zone }) => [zone, { from: 0, stretches: [] }]),
  );
  const { hours } = payloadIn(renderReport(data));
  expect(Object.values(hours).map(({ mix }) => Boolean(mix))).toEqual(
    data.inputs.zones.map((_, rank) => rank < 30),
  );
});

describeInBrowser('the fuels in the report', () => {
  describeWithRealData('with recorded answers', () => {
    test("show Germany's first week of 2024", async () => {
      const recorded = await feedServer({ recordings: true });
      onTestFinished(recorded.close);
      const html = await project({}).report({
        sources: ['production:DE:2024-01-01..2024-01-07'],
        mirror: recorded.url,
      });
      const { page } = await openPage(html, { view: 'view=zone&from=2024-01-01&to=2024-01-31&step=month' });
      const [month] = await csvOf(page.locator('#zone figure'));
      const fuels = 'Coal Oil Gas Hydro Wind Solar Geothermal Biomass Unknown'.split(' ');
      expect(await texts(page, '#zone .legend li:not(.break)')).toEqual(['Hours missing', ...fuels]);
      expect(fuels.toSorted((a, b) => month[b] - month[a])[0]).toBe('Wind');
    });
  });
});
