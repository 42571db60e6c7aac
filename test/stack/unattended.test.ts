import { readdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { drop, ingest, prune, query, restore, run } from '../../dist/services/index.js';
import { openStorage } from '../../dist/services/storage/open.js';
import { serverNamed } from '../../dist/stack/servers.js';
import { tempFolder } from '../support/folders.ts';
import { gridlake, MAIN, succeeds } from '../support/gridlake.ts';
import { SOME_PLANTS, twoHours } from '../support/inputs.ts';
import { tcpServer } from '../support/tcp-proxy.ts';
import { newDatabase, newHdfsLake, rowsIn, stack } from './stack.ts';

function project(lake) {
  const folder = tempFolder();
  const { uri, database } = newDatabase();
  const options = {
    lake: lake ?? join(folder, 'lake'),
    out: join(folder, 'results'),
    mongo: uri,
    ingest: false,
  };
  function add(name, text) {
    writeFileSync(join(folder, name), text);
    return ingest({ lake: options.lake, sources: [join(folder, name)] });
  }
  return { folder, uri, database, options, add };
}

/** A URI through which the first request that has these words waits until `letPass` is called. */
async function stalling(uri, words) {
  const stall = { letPass: undefined };
  const port = await tcpServer((client) => {
    const server = connect(serverNamed('mongod').port, '127.0.0.1').on('error', () => {});
    server.pipe(client.on('close', () => server.destroy()));
    client.on('data', (bytes) => {
      if (stall.letPass || !words.every((word) => bytes.includes(word))) server.write(bytes);
      else stall.letPass = () => server.write(bytes);
    });
  });
  return Object.assign(stall, { uri: uri.replace(/:\d+\//, `:${port}/`) });
}

test.each([
  [['update', 'published']],
  [['create', '_staging_query1']],
  [['renameCollection', 'query1']],
  [['recent_hours', 'latest']],
])('a run that MongoDB holds at %j holds up no ingest, and never writes over a newer one', async (words) => {
  const { folder, uri, database, options, add } = project();
  await add('it.csv', twoHours('IT', 200));
  const stall = await stalling(uri, words);
  const old = gridlake(folder, ['run', '--no-ingest', '--mongo', stall.uri]);
  await vi.waitFor(() => expect(stall.letPass).toBeDefined(), 60_000);
  await add('it.csv', twoHours('IT', 100));
  await run(options);
  stall.letPass();
  await succeeds(old);
  const [[yearly], [month], [recent]] = await Promise.all(
    ['query1_yearly', 'query2_monthly', 'recent_hours'].map((name) => rowsIn(database, name)),
  );
  expect([yearly.avg_carbon_intensity, month.avg_carbon_intensity, recent.latest.carbon_intensity]).toEqual([
    100, 100, 110,
  ]);
  expect((await database.listCollections().toArray()).filter(({ name }) => name.startsWith('_'))).toEqual([]);
});

test('serverSelectionTimeoutMS leaves the socket its time limit', async () => {
  const { withMongo } = await import('../../dist/services/publish/mongo/mongo.js');
  const limits = await withMongo(
    `${newDatabase().uri}&serverSelectionTimeoutMS=900`,
    async ({ client }) => client.options,
  );
  expect(limits).toMatchObject({ serverSelectionTimeoutMS: 900, socketTimeoutMS: 60_000 });
});

test('a new lake publishes over an old one when told to, and a result that has lost its data leaves MongoDB', async () => {
  const { database, options, add } = project();
  await add('it.csv', twoHours('IT', 200));
  await add('plants.csv', SOME_PLANTS);
  await run(options);
  expect(await rowsIn(database, 'country_profile')).toHaveLength(1);
  await restore(1, { lake: options.lake });
  await run(options);
  expect(await rowsIn(database, 'country_profile')).toEqual([]);

  const other = project();
  await other.add('se.csv', twoHours('SE', 30));
  await run({ ...other.options, mongo: options.mongo, overwrite: true });
  for (const name of ['query1_yearly', 'recent_hours'])
    expect(await rowsIn(database, name)).toMatchObject([{ zone: 'SE' }]);
});

test("a prune leaves no copy of a dropped zone's files in the local cache", async () => {
  const { options, add } = project(newHdfsLake());
  const cached = () => readdirSync(join(process.env.XDG_CACHE_HOME, 'gridlake/hdfs'));
  await add('it.csv', twoHours('IT', 200));
  await add('se.csv', twoHours('SE', 30));
  await run({ ...options, mongo: undefined });
  const { parts } = JSON.parse(await (await openStorage(options.lake)).read('manifest.json'));
  const isCached = (country) =>
    cached().some((name) => name.startsWith(parts.electricity[country].files.parquet.sha256));
  expect(['IT', 'SE'].map(isCached)).toEqual([true, true]);
  await prune({ lake: options.lake, before: (await drop('IT', { lake: options.lake })).version });
  expect(['IT', 'SE'].map(isCached)).toEqual([false, true]);
});

test('a job on Spark keeps its version of a lake on HDFS through commits, and leaves nothing there', async () => {
  const { folder, options, add } = project(newHdfsLake());
  const { lake } = options;
  await add('it.csv', twoHours('IT', 200));
  writeFileSync(
    join(folder, 'job.mjs'),
    `import { execFileSync } from 'node:child_process';
    import { writeFileSync } from 'node:fs';
    const next = ${JSON.stringify(join(folder, 'next.csv'))};
    export default { name: 'slow', columns: { carbon_intensity: 'double' }, dataframe(lake) {
      writeFileSync(next, 'datetime,zone,carbon_intensity\\n2024-03-14 00:00,IT,' + Math.random());
      execFileSync(process.execPath, [${JSON.stringify(MAIN)}, 'ingest', next, '--lake', ${JSON.stringify(lake)}]);
      return lake.electricity().orderBy('datetime');
    } };`,
  );
  const spark = stack.GRIDLAKE_SPARK;
  expect(await query(join(folder, 'job.mjs'), { lake, spark })).toEqual(
    [190, 210].map((carbon_intensity) => ({ carbon_intensity })),
  );
  expect(await query('query1', { lake, spark, asOf: 1, api: 'rdd' })).toMatchObject([
    { avg_carbon_intensity: 200 },
  ]);
  expect(await (await openStorage(lake)).list('')).toEqual(['electricity', 'history', 'manifest.json']);
});
