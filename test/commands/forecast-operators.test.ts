import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readOutlook } from '../../dist/services/forecast/outlook.js';
import { forecast, ingest, when } from '../../dist/services/index.js';
import { zonesOf } from '../../dist/services/lake/manifest.js';
import { askLake } from '../../dist/services/lake/open.js';
import { forecastFrom, hoursBetween, ingestRows, NOW, startServer, timeOf, GRID } from '../server/served.ts';
import { feedServer } from '../support/feed-servers.ts';
import { tempFolder } from '../support/folders.ts';
import { HOUR, START, usualAt } from '../support/grids.ts';

const CREDIT = /operators' forecasts of wind and sun, through Energy-Charts/;

async function told(ask, options) {
  const lines = [];
  const rows = await ask({ ...options, reporter: { notice: (line) => lines.push(line), progress() {} } });
  return { rows, text: lines.join('\n') };
}

test("the operators' forecasts reach every answer as soon as they are in the lake, with their credit", async () => {
  const folder = tempFolder();
  const lake = join(folder, 'lake');
  const rows = hoursBetween(0, NOW - 2).map((hour) => [timeOf(hour), 'DE', GRID[hour], 50]);
  await ingestRows(lake, rows);
  const asked = { lake, zone: 'DE', at: timeOf(NOW) };
  const server = await startServer(folder, ['--lake', lake]);
  const served = async () => (await server.get('/v3/carbon-intensity/forecast?zone=DE')).body;
  const before = await told(forecast, asked);
  expect(before.text).toContain('knows no weather');
  expect(before.text + (await served()).credit).not.toMatch(/operators/);

  // The wind is the weather that moves this grid.
  const windAt = (hour) => 20_000 - 100 * (GRID[hour] - usualAt(hour)) || null;
  const feeds = await feedServer({
    megawatts: ({ series, time }) => (series === 'wind_onshore' ? windAt((time - START) / HOUR) : undefined),
  });
  onTestFinished(feeds.close);
  await ingest({ lake, mirror: feeds.url, sources: ['day-ahead:DE:2024-01-01..2024-02-13'] });

  const after = await told(forecast, asked);
  const errorOf = ({ rows }) =>
    rows.slice(0, 20).reduce((sum, row, step) => sum + Math.abs(row.carbon_intensity - GRID[NOW + step]), 0);
  expect(errorOf(after)).toBeLessThan(0.7 * errorOf(before));
  expect(after.text).not.toContain('knows no weather');
  expect(await forecast({ ...asked, asOf: 1 })).toEqual(before.rows);

  const advice = await told(when, { ...asked, hours: 3 });
  const replay = { lake, zone: 'DE', backtest: '2024-02-08' };
  for (const { text } of [after, advice, await told(forecast, replay), await told(when, replay)]) {
    expect(text).toMatch(
      /^Credit: .* \| The grid operators.*\n.*With the operators' forecasts of wind and sun\./m,
    );
  }

  const outlook = await askLake({ lake }, (snapshot) =>
    readOutlook(snapshot, zonesOf(snapshot.manifest)[0], Date.parse(asked.at)),
  );
  expect(outlook).toMatchObject({
    hours: after.rows.map((row) => ({ ...row, datetime: row.datetime.getTime() })),
    best: { expected: advice.rows[0].carbon_intensity },
    credit: expect.stringMatching(CREDIT),
  });

  await vi.waitFor(async () => expect((await served()).credit).toMatch(CREDIT), 60_000);
  expect((await served()).forecast).toEqual(await forecastFrom(lake, NOW, { hours: 24 }));
});
