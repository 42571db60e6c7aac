import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runComparison } from '../../dist/services/commands/bench.js';
import { run } from '../../dist/services/index.js';
import { recordLostRun } from '../../dist/services/commands/run/history.js';
import { folderState, tempFolder } from '../support/folders.ts';
import { gridlake, succeeds } from '../support/gridlake.ts';
import { SOME_PLANTS, twoHours } from '../support/inputs.ts';
import { runAmongOwnThings, SAMPLE_HOURS } from '../support/own-things.ts';
import { newDatabase, rowsIn } from './stack.ts';

function project() {
  const folder = tempFolder({
    'it.csv': twoHours('IT', 200),
    'se.csv': twoHours('SE', 30),
    'plants.csv': SOME_PLANTS,
    'xa.csv': SAMPLE_HOURS,
    'job.mjs': "export default { name: 'recent_hours', columns: { n: 'int' }, dataframe: () => [{ n: 1 }] };",
  });
  const at = (path) => join(folder, path);
  const { uri, database } = newDatabase();
  const placesOf = (lake) => ({ lake: at(lake), out: at(`${lake}-results`), mongo: uri });
  async function documents() {
    const names = (await database.listCollections().toArray()).map(({ name }) => name).sort();
    return Promise.all(names.map(async (name) => [name, await database.collection(name).find().toArray()]));
  }
  /** The command must be refused, and leave the database and every file as they were. */
  async function refuses(command, message) {
    const before = [await documents(), folderState(folder)];
    await expect(command()).rejects.toThrow(message);
    expect([await documents(), folderState(folder)]).toEqual(before);
  }
  return {
    folder,
    at,
    uri,
    database,
    documents,
    refuses,
    placesOf,
    runOn: (lake, names, more) => run({ ...placesOf(lake), sources: names.map(at), ...more }),
    zones: async () => (await rowsIn(database, 'zones')).map(({ zone }) => zone),
  };
}

test.each(['zones', 'coverage', 'runs', 'published', 'recent_hours'])(
  "a user's %s stays, until --overwrite",
  async (name) => {
    const { database, documents, refuses, runOn, placesOf } = project();
    const orders = Array.from({ length: 500 }, (_, index) => ({ _id: index + 1, shop: 'mine' }));
    await database.collection('orders').insertMany(orders);
    await database.collection(name).insertMany([...orders, { _id: 'orders', shop: 'mine' }]);
    await refuses(() => runOn('lake', ['it.csv']), new RegExp(`did not write: ${name}\\n.*--overwrite`));
    // The scheduler records a run that was refused.
    const own = async () => (await documents()).filter(([each]) => each === name || each === 'orders');
    const before = await own();
    await recordLostRun(placesOf('lake'), new Date(), 'refused');
    expect(await own()).toEqual(before);

    await runOn('lake', ['it.csv'], { overwrite: true });
    await runOn('lake', ['se.csv']);
    expect(await database.collection(name).countDocuments({ shop: 'mine' })).toBe(0);
    expect(await database.collection('orders').find().toArray()).toEqual(orders);
  },
);

test("a collection that the user has put in a result's place stays, and bench leaves it too", async () => {
  const { database, refuses, runOn, placesOf } = project();
  await runOn('lake', ['it.csv']);
  await database.collection('bench_timings').insertOne({ shop: 'mine' });
  await refuses(() => runComparison({ ...placesOf('lake'), runs: 1 }), 'did not write: bench_timings');
  await database.dropCollection('coverage');
  await database.collection('coverage').insertOne({ shop: 'mine' });
  await refuses(() => runOn('lake', ['se.csv']), 'did not write: coverage');
});

test("real results replace the sample's, and neither the sample nor another lake replaces them", async () => {
  const { refuses, runOn, zones } = project();
  await runOn('sample', ['xa.csv']);
  await runOn('lake', ['it.csv', 'plants.csv']);
  await refuses(() => runOn('sample', ['xa.csv']), /results of another lake[^]*--overwrite/);
  await refuses(() => runOn('other', ['se.csv']), 'results of another lake');
  await runOn('other', ['se.csv'], { overwrite: true });
  await runOn('other', ['se.csv']);
  expect(await zones()).toEqual(['SE']);
});

test('a lake goes on publishing after a move, and when it is made again', async () => {
  const { at, runOn, zones } = project();
  await runOn('lake', ['it.csv']);
  renameSync(at('lake'), at('moved'));
  await runOn('moved', ['se.csv']);
  expect(await zones()).toEqual(['IT', 'SE']);
  rmSync(at('moved'), { recursive: true });
  await runOn('moved', ['se.csv']);
  expect(await zones()).toEqual(['SE']);
});

test("an earlier release's results, which name no lake, give way to real ones and not to the sample's", async () => {
  const { database, documents, runOn, zones } = project();
  await runOn('old', ['it.csv']);
  await database.collection('published').updateMany({}, { $unset: { lake: '' } });
  const before = await documents();
  await expect(runOn('sample', ['xa.csv'])).rejects.toThrow('a lake of real data');
  expect(await documents()).toEqual(before);
  await runOn('lake', ['se.csv']);
  expect(await zones()).toEqual(['SE']);
});

test('--or-sample publishes the sample again and again, until real data comes', async () => {
  const { folder, uri, zones } = project();
  const tick = (...more) => succeeds(gridlake(folder, ['run', '--or-sample', '--mongo', uri, ...more]));
  await tick();
  await tick();
  expect(await zones()).toContain('XA');
  await tick('it.csv');
  expect(await zones()).toEqual(['IT']);
});

test('a job cannot be published as recent_hours', async () => {
  const { at, refuses, runOn } = project();
  const jobs = [at('job.mjs')];
  await refuses(() => runOn('lake', ['it.csv'], { jobs, overwrite: true }), 'recent_hours is taken');
  await runOn('lake', ['it.csv'], { jobs, mongo: undefined });
  expect(existsSync(at('lake-results/recent_hours.csv'))).toBe(true);
});

test('a limited run leaves MongoDB as it is', async () => {
  const { at, documents, runOn } = project();
  await runOn('lake', ['it.csv', 'se.csv', 'plants.csv']);
  const before = await documents();
  expect(await runOn('lake', ['it.csv'], { zones: ['IT'], out: at('mine') })).toMatchObject({
    collections: null,
  });
  expect(await documents()).toEqual(before);
});

test("random commands leave a user's own files and collections unchanged", async () => {
  const { published, refused } = await runAmongOwnThings('collections', 60, newDatabase);
  expect(Math.min(published, refused)).toBeGreaterThan(2);
});
