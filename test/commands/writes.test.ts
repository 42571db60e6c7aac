import {
  cpSync,
  existsSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runComparison } from '../../dist/services/commands/bench.js';
import { ingest, restore, run, sql } from '../../dist/services/index.js';
import { LEDGER } from '../../dist/services/publish/out-folder.js';
import { readStoredResult, settingsHash, storeResult } from '../../dist/services/publish/stored-result.js';
import { withWriter } from '../../dist/services/lake/open.js';
import { folderState, tempFolder } from '../support/folders.ts';
import { gridlake, ROOT } from '../support/gridlake.ts';
import { SOME_PLANTS, twoHours } from '../support/inputs.ts';
import { runAmongOwnThings, SAMPLE_HOURS } from '../support/own-things.ts';

const MINE = 'shop,zone\n1,north\n';

function project(files = {}) {
  const folder = tempFolder({
    'it.csv': twoHours('IT', 200),
    'se.csv': twoHours('SE', 30),
    'plants.csv': SOME_PLANTS,
    'xa.csv': SAMPLE_HOURS,
    ...files,
  });
  const at = (path) => join(folder, path);
  const read = (path) => readFileSync(at(path), 'utf8');
  const places = { lake: at('lake'), out: at('results') };
  /** The command must be refused, and leave the whole project as it was. */
  async function refuses(command, message) {
    const before = folderState(folder);
    await expect(command()).rejects.toThrow(message);
    expect(folderState(folder)).toEqual(before);
  }
  return {
    folder,
    at,
    read,
    places,
    refuses,
    runOn: (names, more) => run({ ...places, sources: names.map(at), ...more }),
    zones: () => read('results/zones.csv').match(/^[A-Z]{2}(?=,)/gm),
  };
}

describe('the output folder', () => {
  test.each(['zones', 'plants_by_fuel'])("a user's %s.csv in the lake's own folder stays", async (name) => {
    const { runOn, refuses, folder, at } = project({ [`results/${name}.csv`]: MINE });
    for (const out of ['results', 'other'])
      await refuses(() => runOn(['it.csv'], { lake: folder, out: at(out) }), /did not write[^]*--overwrite/);
  });

  test("an earlier release's result that was changed since stays", async () => {
    const { runOn, refuses, at, read } = project();
    await runOn(['it.csv']);
    rmSync(at(`results/${LEDGER}`));
    writeFileSync(at('results/zones.csv'), read('results/zones.csv') + MINE);
    utimesSync(at('results/report.html'), new Date(0), new Date(Date.now() - 60_000));
    await refuses(() => runOn(['se.csv']), /zones.csv: gridlake did not write/);
  });

  test('an address is no folder', async () => {
    const { runOn, refuses } = project();
    await refuses(
      () => runOn(['it.csv'], { out: 'webhdfs://u:SECRET@127.0.0.1:1/x' }),
      /^[^S]*takes a folder/,
    );
  });

  test.each(['zones.csv', 'report.html'])("a user's %s stays, until --overwrite", async (name) => {
    const { runOn, refuses, read } = project({ [`results/${name}`]: MINE });
    await refuses(() => runOn(['it.csv']), new RegExp(`${name}: gridlake did not write[^]*--overwrite`));
    await runOn(['it.csv'], { overwrite: true });
    expect(read(`results/${name}`)).toContain('Land IT');
    await runOn(['se.csv']);
  });

  test('a result that the user has changed stays', async () => {
    const { runOn, refuses, read, at } = project();
    await runOn(['it.csv']);
    writeFileSync(at('results/zones.csv'), `${read('results/zones.csv')}my note\n`);
    await refuses(() => runOn(['se.csv']), 'changed since');
  });

  test("another lake's results stay, and --overwrite hands the folder over", async () => {
    const { runOn, refuses, zones, at, places } = project();
    await runOn(['it.csv', 'plants.csv']);
    const other = { lake: at('other') };
    await refuses(() => runOn(['se.csv'], other), `written by another lake, ${places.lake}`);
    await refuses(() => runOn(['xa.csv'], other), '--overwrite');
    await runOn(['se.csv'], { ...other, overwrite: true });
    await runOn(['se.csv'], other);
    expect([zones(), existsSync(at('results/plants_by_fuel.csv'))]).toEqual([['SE'], false]);
    await refuses(() => runOn(['it.csv']), 'another lake');
  });

  test("real results replace the sample's, and a lake's own do after a move or when it is made again", async () => {
    const { runOn, zones, at, places } = project();
    await runOn(['xa.csv'], { lake: at('sample') });
    await runOn(['it.csv']);
    const moved = { lake: at('moved') };
    renameSync(places.lake, moved.lake);
    await runOn(['se.csv'], moved);
    expect(zones()).toEqual(['IT', 'SE']);
    rmSync(moved.lake, { recursive: true });
    await runOn(['se.csv'], moved);
    expect(zones()).toEqual(['SE']);
  });

  test("a released lake's results are its own, also once it has been moved", async () => {
    const { runOn, zones, at, places } = project();
    cpSync(`${ROOT}test/lake/released/version-2`, places.lake, { recursive: true });
    cpSync(at('lake/results'), places.out, { recursive: true });
    await run({ ...places, ingest: false });
    renameSync(places.lake, at('moved'));
    await runOn(['se.csv'], { lake: at('moved') });
    expect(zones()).toEqual(['IT', 'SE']);
  });

  test("without a ledger, gridlake's report vouches for the results beside it, and for nothing else", async () => {
    const { runOn, refuses, zones, at, places } = project();
    await runOn(['it.csv']);
    rmSync(at(`results/${LEDGER}`));
    rmSync(places.lake, { recursive: true });
    await expect(runOn(['xa.csv'], { lake: at('sample') })).rejects.toThrow('a lake of real data');
    writeFileSync(at('results/plants_by_fuel.csv'), MINE);
    await refuses(() => runOn(['se.csv', 'plants.csv']), /plants_by_fuel.csv: gridlake did not write/);
    rmSync(at('results/plants_by_fuel.csv'));
    await runOn(['se.csv']);
    expect(zones()).toEqual(['SE']);
  });

  test("a result that has lost its data does not take a user's file with it", async () => {
    const own = { 'results/imports_by_origin.csv': MINE, 'results/.zones.csv.1': MINE };
    const { runOn, read, at, places } = project(own);
    await runOn(['it.csv']);
    await runOn(['plants.csv']);
    writeFileSync(at('results/plants_by_fuel.csv'), MINE);
    await restore(1, places);
    await run({ ...places, ingest: false, overwrite: true });
    for (const path of [...Object.keys(own), 'results/plants_by_fuel.csv']) expect(read(path)).toBe(MINE);
    expect(existsSync(at('results/plants_by_country.csv'))).toBe(false);
  });

  test.each(['bench.html', 'bench_timings.csv'])("bench leaves a user's %s", async (name) => {
    const { runOn, refuses, places } = project({ [`results/${name}`]: MINE });
    await runOn(['it.csv']);
    await refuses(() => runComparison({ ...places, runs: 1 }), new RegExp(`${name}[^]*--overwrite`));
  });
});

describe('a file that is read', () => {
  const reader = (path) =>
    `export default { name: 'shops', columns: { shop: 'int' }, dataframe: (lake) => lake.read.csv(${JSON.stringify(path)}, { shop: 'int', zone: 'string' }) };`;
  const { folder, at, places } = project({
    'd/it.csv': twoHours('IT', 200),
    'meter.html': 'Time (UTC),kWh\n2024-03-14 00:00,1\n2024-03-14 01:00,2\n',
    'shops.csv': MINE,
    'shops.mjs': reader('shops.csv'),
    'rates.json': '[{ "n": 1 }]',
    'rates.mjs':
      "import rows from './rates.json'; export default { name: 'rates', columns: { n: 'int' }, dataframe: () => rows };",
    'config.json': '{ "sources": ["d"] }',
  });
  symlinkSync(at('d'), at('link'), 'junction');

  test.each([
    'ingest d --out-file d/it.csv',
    'run --inbox link --overwrite --out-file d/it.csv',
    'ingest --config config.json --out-file d/it.csv',
    'status --config config.json --out-file config.json',
    'footprint meter.html --zone IT --html meter.html',
    'query shops.mjs --out-file shops.csv',
    'query rates.mjs --out-file rates.json',
  ])('is not the output of %s', async (line) => {
    if (!existsSync(places.lake)) await ingest({ ...places, sources: [at('it.csv')] });
    const before = folderState(folder);
    expect(await gridlake(folder, line.split(' '))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('is read by this command'),
    });
    expect(folderState(folder)).toEqual(before);
  });

  test('is not replaced by a result, even with --overwrite', async () => {
    const { runOn, refuses, at, read } = project({
      'results/coverage.csv': twoHours('IT', 200),
      'own/shops.csv': MINE,
    });
    await refuses(() => runOn(['results'], { overwrite: true }), 'is read by this command');
    writeFileSync(at('shops.mjs'), reader(at('own/shops.csv')));
    const job = { out: at('own'), jobs: [at('shops.mjs')], overwrite: true };
    await expect(runOn(['it.csv'], job)).rejects.toThrow('is read by this command');
    expect(read('own/shops.csv')).toBe(MINE);
  });
});

test('a limited run writes only its folder', async () => {
  const { runOn, places, at, read } = project();
  await runOn(['it.csv', 'se.csv', 'plants.csv']);
  const shared = () => [places.lake, places.out].map(folderState);
  const before = shared();
  await run({ ...places, ingest: false, zones: ['IT'], out: at('mine') });
  expect(shared()).toEqual(before);
  expect(read('mine/plants_by_country.csv').match(/^[A-Z]{2}(?=,)/gm)).toEqual(['IT']);
});

describe('sql', () => {
  test("never answers from a stale built-in result, and warns of a job's", async () => {
    const job =
      "export default { name: 'own', columns: { zone: 'string' }, dataframe: (lake) => lake.electricity() };";
    const { runOn, places, at } = project({ 'job.mjs': job });
    const notices = [];
    const options = { lake: places.lake, reporter: { notice: (text) => notices.push(text), progress() {} } };
    const zonesIn = async (table) =>
      (await sql(`SELECT DISTINCT zone FROM ${table} ORDER BY 1`, options)).map(({ zone }) => zone);
    await ingest({ ...places, sources: [at('it.csv')] });
    expect(await zonesIn('query1_yearly')).toEqual(['IT']);
    await runOn(['it.csv'], { jobs: [at('job.mjs')] });
    await ingest({ ...places, sources: [at('se.csv')] });
    for (const table of ['query1_yearly', 'zones']) expect(await zonesIn(table)).toEqual(['IT', 'SE']);
    expect(notices.join()).not.toContain('older');
    expect([await zonesIn('own'), notices.join()]).toEqual([
      ['IT'],
      expect.stringContaining('own is older than the data'),
    ]);
  });

  test("passes over what an earlier release's limited run left in the lake", async () => {
    const { runOn, places } = project();
    await runOn(['it.csv', 'plants.csv']);
    await withWriter(places, async (writer) => {
      const stored = await readStoredResult(writer.snapshot.storage, 'plants_by_country');
      const settings = settingsHash('dataframe', 'parquet', ['IT'], 'embedded');
      await storeResult(writer, 'plants_by_country', { ...stored, settings, rows: stored.rows.slice(0, 1) });
    });
    expect(await sql('FROM plants_by_country', { lake: places.lake })).toHaveLength(3);
  });
});

test("random commands leave a user's own files unchanged", async () => {
  const { published, refused } = await runAmongOwnThings('files', 60);
  expect(Math.min(published, refused)).toBeGreaterThan(2);
});
