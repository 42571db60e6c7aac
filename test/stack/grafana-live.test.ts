import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { restore, run } from '../../dist/services/index.js';
import { withMongo } from '../../dist/services/publish/mongo/mongo.js';
import { feedServer } from '../support/feed-servers.ts';
import { hourlyCsv, hoursFrom } from '../support/inputs.ts';
import { ago, column, deployed, g, NONE } from './dashboards.ts';

const ZONES = ['AT', 'BE', 'DE', 'FR', 'IT', 'IT-NO', 'US'];
const { folder, options, mongo, reader, panels, alerts } = deployed({
  'in/hours.csv': hourlyCsv([
    ...ZONES.slice(0, 5).flatMap((zone) => hoursFrom(ago(202), 200, zone, 100)),
    ...['IT-NO', 'US'].flatMap((zone) => hoursFrom(ago(229), 200, zone, 300)),
  ]),
});
const weeks = () => reader.collection('recent_hours').find().sort({ _id: 1 }).toArray();

test('a dashboard opens on five zones, and can show any', async () => {
  const shown = async (zones) =>
    (await panels('yearly', zones && { zones }))['Mean carbon intensity'][0].slice(1);
  const labels = ZONES.map((zone) => `Land ${zone.slice(0, 2)} (${zone})`);
  expect(await shown()).toEqual(labels.slice(0, 5));
  expect(await shown(['$__all'])).toEqual(labels);
  expect(await shown(['US'])).toEqual(['Land US (US)']);
  expect(Object.values(await panels('plants'))[1]).toMatch(/^No power plants yet/);
});

test('each zone has a week, and a new hour moves only its own', async () => {
  const before = await weeks();
  expect(before.map(({ hours }) => hours.length)).toEqual(Array(7).fill(168));
  writeFileSync(
    join(folder, 'in/new.csv'),
    hourlyCsv([
      [ago(2), 'DE', 123, 45],
      [ago(1), 'DE', null, 45],
    ]),
  );
  await run({ ...options, live: true });
  const moved = (await weeks()).filter(({ stamp }, index) => stamp !== before[index].stamp);
  expect(moved.map(({ zone, hours }) => [zone, hours.length, hours[0].date.toISOString()])).toEqual([
    ['DE', 168, ago(168)],
  ]);
  const [, , , carbon, , latest] = Object.values(await panels('now'));
  expect(column(carbon, 'Land DE (DE)')).toEqual([...Array(166).fill(g(100)), g(123), NONE]);
  expect(latest).toHaveLength(8);
  expect(latest[3]).toEqual([
    'Land DE (DE)',
    g(123),
    '45.0%',
    expect.any(String),
    expect.stringMatching(/^[23]\.\d hours$/),
  ]);
});

test("a feed is stale after its publisher's usual delay, and a file never", async () => {
  expect((await alerts())['A feed is stale']).toEqual([]);
  const server = await feedServer();
  onTestFinished(server.close);
  await run({ ...options, sources: [`neso:GB:${ago(48).slice(0, 10)}..`], mirror: server.url });
  expect((await alerts())['A feed is stale']).toEqual([{ zone: 'GB', feed: 'neso:GB', stale: 0 }]);
  const feeds = {
    AT: 'production:AT',
    BE: 'production:BE',
    'IT-NO': 'production:IT',
    US: 'eia:US',
  };
  await withMongo(mongo, async (database) => {
    const zones = database.collection('recent_hours');
    for (const [_id, feed] of Object.entries(feeds)) await zones.updateOne({ _id }, { $set: { feed } });
    await zones.updateOne({ _id: 'BE' }, { $set: { latest: null } });
  });
  const stale = (await alerts())['A feed is stale'].map(({ zone, stale }) => `${zone} ${stale}`);
  expect(stale).toEqual(['AT 0', 'BE 1', 'GB 0', 'IT-NO 1', 'US 0']);
});

test('the week of a zone that is dropped goes away, and a limited run takes none away', async () => {
  expect((await weeks()).map(({ zone }) => zone)).toContain('GB');
  await restore(1, { lake: options.lake });
  await run({ ...options, sources: [], ingest: false });
  expect((await weeks()).map(({ zone }) => zone)).toEqual(ZONES);
  await run({ ...options, sources: [], ingest: false, zones: ['DE'] });
  expect((await weeks()).map(({ zone }) => zone)).toEqual(ZONES);
});
