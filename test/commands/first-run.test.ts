import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ingest, query } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { gridlake, ROOT, start, succeeds } from '../support/gridlake.ts';
import { SOME_PLANTS, twoHours } from '../support/inputs.ts';

const npmStart = (cwd, args = [], env = {}) =>
  succeeds(
    start(process.execPath, [`${ROOT}dist/bundle/services/cli/start.js`, ...args], {
      cwd: ROOT,
      env: { INIT_CWD: cwd, ...env },
    }).ended,
  );

test('without the downloads, npm start says where to get them and runs on a marked sample', async () => {
  const folder = tempFolder();
  const { stdout, stderr } = await npmStart(folder);
  expect(stderr).toContain('The default downloads are not available.');
  expect(stderr).toContain('app.electricitymaps.com/datasets');
  expect(stdout).toContain('GENERATED SAMPLE');
  expect(readFileSync(join(folder, 'results-sample/report.html'), 'utf8')).toMatch(/generated sample/i);
  expect(existsSync(join(folder, 'results-sample/country_profile.csv'))).toBe(true);
  expect(existsSync(join(folder, 'lake'))).toBe(false);

  expect(stderr).toMatch(/Commands reach it with --lake .*lake-sample/);
  const hint = 'add --lake lake-sample';
  expect((await gridlake(folder, ['query', 'query1'])).stderr).toContain(hint);
  expect((await gridlake(folder, ['status'])).stderr).toContain(hint);
  expect((await gridlake(folder, ['status', '--lake', 'lake-sample'])).stderr).not.toContain(hint);
});

test('plain run never falls back', async () => {
  const folder = tempFolder();
  expect((await gridlake(folder, ['run'])).code).toBe(1);
  expect(existsSync(join(folder, 'lake-sample'))).toBe(false);
});

test("npm start takes the user's files, and later keeps to them", async () => {
  const folder = tempFolder({ 'Downloads/it.csv': twoHours('IT', 200) });
  expect((await npmStart(folder, ['Downloads'])).stdout).toContain('2 hours added');
  expect((await npmStart(folder)).stderr).toContain('The default downloads are left out');
  expect(existsSync(join(folder, 'lake-sample'))).toBe(false);
});

test('npm start takes the default downloads where they are served', async () => {
  const server = createServer(({ url }, response) => {
    const [, zone, year] = /(\w\w)_(\d{4})_hourly/.exec(url) ?? [];
    response.end(zone ? twoHours(zone, 200, `${year}-03-14`) : SOME_PLANTS);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close());
  const folder = tempFolder();
  const { stdout } = await npmStart(folder, [], {
    GRIDLAKE_MIRROR: `http://127.0.0.1:${server.address().port}`,
  });
  expect(stdout).toContain('Read 9 files: 16 hours added, 5 power plants.');
  expect(stdout).not.toContain('GENERATED');
  expect((await npmStart(folder)).stderr).toContain('Running on what the lake already holds.');
});

function withMirrors() {
  const folder = tempFolder({
    'mirror/IT_2024_hourly.csv': twoHours('IT', 200),
    'mirror/plants.csv': SOME_PLANTS,
    'later/IT_2024_hourly.csv': twoHours('IT', 210),
    'later/plants.csv': SOME_PLANTS,
    'mine/IT_2024_hourly.csv': twoHours('IT', 50),
  });
  const lake = join(folder, 'lake');
  const download = { zones: ['IT'], years: [2024], plantsUrl: 'plants.csv' };
  async function meanAfter({ mirror = 'mirror', sources = [], ...more } = {}) {
    const named = sources.map((source) => join(folder, source));
    const taking = named.length > 0 ? { sources: named } : { download };
    await ingest({ lake, mirror: join(folder, mirror), ...taking, ...more });
    return (await query('query1', { lake }))[0].avg_carbon_intensity;
  }
  return { folder, lake, meanAfter };
}

test("the default downloads stay out of a lake with the user's data", async () => {
  const { meanAfter } = withMirrors();
  await meanAfter({ sources: ['mine'] });
  expect([await meanAfter(), await meanAfter({ force: true, overwrite: true })]).toEqual([50, 50]);
});

test('the default downloads go on in a lake that they filled, until the user adds to it', async () => {
  const { meanAfter } = withMirrors();
  expect([
    await meanAfter(),
    await meanAfter({ mirror: 'later' }),
    await meanAfter({ sources: ['mine'] }),
    await meanAfter(),
  ]).toEqual([200, 210, 50, 50]);
});

test('an earlier release did not mark its downloads, which are known by their addresses', async () => {
  const { folder, lake, meanAfter } = withMirrors();
  await meanAfter();
  const manifest = join(lake, 'manifest.json');
  writeFileSync(manifest, readFileSync(manifest, 'utf8').replaceAll(',"byDefault":true', ''));
  writeFileSync(join(folder, 'mirror/IT_2024_hourly.csv'), twoHours('IT', 220));
  expect(await meanAfter()).toBe(220);
});
