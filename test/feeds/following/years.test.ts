import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SeriesReader } from '../../../dist/services/feeds/following/evidence.js';
import { recordedFeeds } from '../../../dist/services/feeds/following/followed.js';
import { currentSnapshot } from '../../../dist/services/lake/reader.js';
import { openStorage } from '../../../dist/services/storage/open.js';
import { DAY, following, setting, within } from './following.ts';

test('a change reaches its own year, and the one before only in its first two weeks', async () => {
  const { fetch, lake } = await following('2025-02-01T10:20Z');
  await fetch(['production:IT:2022..']);
  const snapshot = await currentSnapshot(await openStorage(lake));
  const [{ request, state }] = recordedFeeds(snapshot.manifest);
  const reach = (day) => new SeriesReader(snapshot).yearsOf(request, state, Date.parse(day));
  expect(['2025-01-27', '2025-01-10'].map((day) => reach(day).map(({ hours }) => hours.year))).toEqual([
    [2025],
    [2024, 2025],
  ]);
  const { table } = await reach('2025-01-27')[0].read('energy-charts-IT');
  expect(table.columns.datetime[0]).toBe(Date.parse('2025-01-01') - 91 * DAY);
});

test('a fault across the new year is blank on both sides, in a followed lake as in a fresh one', async () => {
  const isLost = within('2024-12-24', '2025-01-09');
  const megawatts = setting('Fossil gas', 100, isLost);
  const { fetch, rows, wait, folder } = await following('2024-12-20T10:20Z', { megawatts });
  await fetch(['production:IT:2024-11-01..']);
  for (let round = 0; round < 5; round++) {
    wait(8 * DAY);
    await fetch();
  }
  const fresh = { lake: join(folder, 'fresh') };
  await fetch(['production:IT:2024-11-01..'], fresh);
  for (const table of ['electricity', 'generation'])
    expect(await rows(table)).toEqual(await rows(table, fresh));
  const blanks = (await rows()).filter(({ cfe }) => cfe === null).map(({ datetime }) => Number(datetime));
  expect([blanks.every(isLost), blanks.length > 0.9 * 16 * 24]).toEqual([true, true]);
});
