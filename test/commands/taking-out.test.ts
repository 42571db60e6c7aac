import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { drop, history, openLake, prune, query, restore, sql, status } from '../../dist/services/index.js';
import { DAY, HOUR } from '../feeds/following/following.ts';
import { folderState } from '../support/folders.ts';
import { MAIN } from '../support/gridlake.ts';
import { hourlyCsv, hoursFrom, SOME_PLANTS, twoHours } from '../support/inputs.ts';
import { NEW_YEAR_ONLY, startScheduler } from '../support/scheduler.ts';
import { project, SINCE } from './feed-project.ts';

/** The files in a folder that hold the text, zipped or not. */
const filesWith = (folder, text) =>
  Object.entries(folderState(folder)).flatMap(([name, kind]) => {
    const bytes = kind === 'folder' ? '' : readFileSync(join(folder, name));
    return (name.endsWith('.gz') ? gunzipSync(bytes) : bytes).includes(text) ? name : [];
  });

test('a result that has lost its data is taken away', async () => {
  const { add, run, out, lake } = await project();
  await add('it.csv', twoHours('IT', 200));
  await add('plants.csv', SOME_PLANTS);
  await run({ ingest: false });
  const places = [join(out, 'country_profile.csv'), join(lake, 'results/country_profile.csv')];
  expect(places.map(existsSync)).toEqual([true, true]);
  await restore(1, { lake });
  await run({ ingest: false });
  expect(places.map(existsSync)).toEqual([false, false]);
});

test("a restore of another basis over a feed's zone ends that feed, and no other", async () => {
  const { add, fetch, run, lake, wait } = await project();
  await fetch([`production:FR:${SINCE}`]);
  await add('de.csv', twoHours('DE', 200));
  await fetch([`production:DE:${SINCE}`], { replace: true });
  await restore(2, { lake });
  wait(HOUR);
  expect((await run()).ingest).toMatchObject({ feeds: ['production:FR'], hoursAdded: 1, refused: [] });
});

test('sql computes the built-in results of any version that it is asked for', async () => {
  const { add, lake } = await project();
  for (const value of [200, 100]) await add('it.csv', twoHours('IT', value));
  const meanAt = (asOf) => sql('SELECT avg_carbon_intensity AS mean FROM query1_yearly', { lake, asOf });
  expect([await meanAt(1), await meanAt(2)]).toEqual([[{ mean: 200 }], [{ mean: 100 }]]);
});

test('a dropped feed is followed no more, and a restore follows it again from where it was', async () => {
  const { fetch, rows, lake, wait, server, zones } = await project();
  await fetch(['DE', 'FR'].map((zone) => `production:${zone}:${SINCE}`));
  const before = await rows('generation');
  expect(await drop('germany', { lake })).toMatchObject({ zones: ['DE'], version: 3 });
  expect([(await fetch()).feeds, await zones(), filesWith(join(lake, 'series'), 'charts-DE')]).toEqual([
    ['production:FR'],
    ['FR'],
    [],
  ]);
  await expect(drop('DE', { lake })).rejects.toThrow('no zone "DE"');

  await restore(2, { lake });
  expect(await rows('generation')).toEqual(before);
  wait(HOUR);
  server.requests.length = 0;
  expect(await fetch()).toMatchObject({ hoursAdded: 2, hoursRevised: 0 });
  expect(server.gridUrls().filter((url) => !url.includes('start=2025-05-27'))).toEqual([]);
});

test('after drop, run and prune, nothing in the lake has a row of the zone', async () => {
  const { add, fetch, run, file, lake, out, zones } = await project();
  const marked = (value) => hourlyCsv(hoursFrom('2024-03-01', 300, 'IT', value));
  await add('it.csv', marked(123.456));
  await add('se.csv', twoHours('SE', 20));
  const job =
    "export default { name: 'once', columns: { zone: 'string', carbon_intensity: 'double' }, dataframe: (lake) => lake.electricity() };";
  await run({ ingest: false, jobs: [file('job.ts', job)] });
  await add('it.csv', marked(123.457));
  await fetch([`production:DE:${SINCE}`]);
  await run();
  const { version } = await drop(['IT', 'DE'], { lake });
  await run();
  const traces = () =>
    ['123.45', 'Fossil gas', 'Germany', '"gas"'].flatMap((text) =>
      [lake, out].flatMap((folder) => filesWith(folder, text)),
    );
  expect(traces()).toContain('results/once.csv');
  expect(await prune({ lake, before: version })).toEqual({ forgotten: 4, oldest: 5, version: 5 });
  // The output folder is the user's own, and the report's script names the fuels.
  expect([traces().filter((name) => !['once.csv', 'report.html'].includes(name)), await zones()]).toEqual([
    [],
    ['SE'],
  ]);
  expect((await status({ lake, verify: true })).damaged).toEqual([]);

  await drop('SE', { lake });
  expect((await run()).results).toEqual([]);
  expect(readdirSync(join(lake, 'results'))).toEqual([]);
});

test('prune says what will go and asks, and a forgotten version is refused', async () => {
  const { add, call, folder, lake, wait } = await project();
  for (const value of [100, 200, 300]) await (wait(DAY), add('it.csv', twoHours('IT', value)));
  const before = folderState(lake);
  expect(await call('prune --before 3')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/forgets versions 1 to 2 for good[^]*--yes/),
  });
  expect([(await call('prune --before 4 --yes')).code, folderState(lake)]).toEqual([1, before]);

  const said = execFileSync(process.execPath, [MAIN, 'prune', '--before', '2025-06-03'], {
    cwd: folder,
    input: 'y\n',
    stdio: 'pipe',
  });
  expect(String(said)).toBe('Forgot version 1. The oldest is now version 2.\n');
  for (const line of ['query query1 --as-of 1', 'query query1 --as-of 2025-06-02', 'restore 1', 'diff 1 3'])
    expect(await call(line)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/has been forgotten[^]*from 2 to 3/),
    });
  expect(await query('query1', { lake, asOf: 2 })).toMatchObject([{ avg_carbon_intensity: 200 }]);
});

test('schedule --keep-days prunes as it goes', async () => {
  const { add, folder, lake, wait } = await project(Date.now() - 10 * DAY);
  for (const value of [100, 200, 300]) await (wait(3 * DAY), add('it.csv', twoHours('IT', value)));
  await startScheduler(folder, ['it.csv', '--keep-days', '2', '--cron', NEW_YEAR_ONLY]).until('run_finished');
  expect((await history({ lake })).map(({ version }) => version)).toEqual([2, 3]);
});

test.each([0, 1])('a lake that has lost its history is made sound, with %i versions since', async (since) => {
  const { add, lake } = await project();
  for (const value of [100, 200]) await add('it.csv', twoHours('IT', value));
  rmSync(join(lake, 'history'), { recursive: true });
  if (since) await add('it.csv', twoHours('IT', 300));
  expect((await status({ lake, verify: true })).damaged).toHaveLength(1);
  expect((await status({ lake, repair: true })).damaged).toEqual([]);
  await add('it.csv', twoHours('IT', 400));
  expect((await history({ lake }))[0].version).toBe(2);
  expect(await query('query1', { lake, asOf: 2 })).toMatchObject([{ avg_carbon_intensity: 200 }]);
});

test('a reader of an earlier version that a prune forgets is refused, and never gets later figures', async () => {
  const { add, lake } = await project();
  for (const value of [100, 200]) await add('it.csv', twoHours('IT', value));
  await add('se.csv', twoHours('SE', 20));
  await add('it.csv', twoHours('IT', 300));
  const open = await openLake({ lake, asOf: 3 });
  onTestFinished(() => open.close());
  await prune({ lake, before: 4 });
  await add('se.csv', twoHours('SE', 30));
  await expect(open.electricity().collect()).rejects.toThrow('version 3 has been forgotten');
});

test.each([
  ['before', [SINCE]],
  ['between', ['2025-04-01..2025-04-03', SINCE]],
])('a restore past a drop leaves missing what was fetched later, %s its hours', async (_, ranges) => {
  const { fetch, rows, lake } = await project();
  for (const range of [...ranges, '2025-04-01..']) await fetch([`production:DE:${range}`]);
  const whole = await rows();
  await drop('DE', { lake });
  await restore(ranges.length, { lake });
  await fetch();
  expect((await rows()).length).toBe(whole.length);
});

test('a restore does not take up the old state of a dropped feed that was named again', async () => {
  const { fetch, rows, lake, folder } = await project();
  await fetch(['production:DE:2025-04-01..']);
  await drop('DE', { lake });
  await fetch([`production:DE:${SINCE}`]);
  await restore(3, { lake });
  const fresh = { lake: join(folder, 'fresh') };
  for (const each of [{}, fresh]) await fetch(['production:DE:2025-04-01..'], each);
  expect((await rows()).length).toBe((await rows('electricity', fresh)).length);
});

test('a drop that is undone lets the default downloads go on', async () => {
  const { fetch, file, folder, lake, zones } = await project();
  const defaults = { mirror: folder, download: { zones: ['IT', 'SE'], years: [2024], plantsUrl: 'p.csv' } };
  file('p.csv', SOME_PLANTS);
  for (const zone of ['IT', 'SE']) file(`${zone}_2024_hourly.csv`, twoHours(zone, 100));
  await fetch([], defaults);
  await drop('IT', { lake });
  await restore(1, { lake });
  file('IT_2024_hourly.csv', twoHours('IT', 1000));
  expect(await fetch([], defaults)).toMatchObject({ hoursRevised: 2 });
  await restore(2, { lake });
  await fetch([], defaults);
  expect(await zones()).toEqual(['SE']);
});

test('a feed that no longer fills a zone does not keep the series of a dropped one', async () => {
  const { fetch, lake } = await project();
  await fetch([`production:DE:${SINCE}`]);
  await fetch([`production:DE:${SINCE}`], { as: 'DE-OPEN' });
  await restore(1, { lake });
  await drop('DE', { lake });
  expect(filesWith(join(lake, 'series'), 'charts-DE')).toEqual([]);
});

test('a drop leaves the rest of a country in the one file that it was in', async () => {
  const { add, lake, rows } = await project();
  await add(
    'it.csv',
    hourlyCsv(['IT-NO', 'IT-SO'].flatMap((zone) => hoursFrom('2024-03-01', 300, zone, 100))),
  );
  const kept = (await rows()).filter(({ zone }) => zone === 'IT-NO');
  await drop('IT-SO', { lake });
  expect([readdirSync(join(lake, 'electricity/csv')), await rows()]).toEqual([['IT.csv'], kept]);
});

test('a result that has lost its data leaves the output folder when the prune comes before the run', async () => {
  const { add, fetch, run, lake, out, said } = await project();
  await add('se.csv', twoHours('SE', 20));
  await fetch([`production:DE:${SINCE}`]);
  await run();
  await prune({ lake, before: (await drop('DE', { lake })).version });
  await run();
  expect([filesWith(out, 'DE,'), said()]).toEqual([[], expect.not.stringContaining('another lake')]);
});

test("a prune takes a job's result that has lost its cache", async () => {
  const { add, run, file, lake } = await project();
  await add('it.csv', twoHours('IT', 133.456));
  await add('se.csv', twoHours('SE', 20));
  const job =
    "export default { name: 'once', columns: { zone: 'string', carbon_intensity: 'double' }, dataframe: (lake) => lake.electricity() };";
  await run({ ingest: false, jobs: [file('job.ts', job)] });
  rmSync(join(lake, '_cache'), { recursive: true });
  await drop('IT', { lake });
  await run({ ingest: false });
  await prune({ lake, before: 3 });
  expect(filesWith(lake, '123.45')).toEqual([]);
});

test('a schedule that cannot prune a lost history still publishes, and says how to mend it', async () => {
  const { add, folder, lake, out } = await project(Date.now());
  for (const value of [100, 200]) await add('it.csv', twoHours('IT', value));
  rmSync(join(lake, 'history'), { recursive: true });
  const { until, events } = startScheduler(folder, ['it.csv', '--keep-days', '2', '--cron', NEW_YEAR_ONLY]);
  await until('run_failed');
  expect([events('run_failed')[0].error, existsSync(join(out, 'query1_yearly.csv'))]).toEqual([
    expect.stringContaining('--repair'),
    true,
  ]);
});
