import { readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { run, status } from '../../dist/services/index.js';
import { openStorage } from '../../dist/services/storage/open.js';
import { publishCollections } from '../../dist/services/publish/publish.js';
import { reviveServer, serverNamed } from '../../dist/stack/servers.js';
import { folderState, tempFolder } from '../support/folders.ts';
import { gridlake, MAIN, start, succeeds } from '../support/gridlake.ts';
import { SOME_PLANTS, twoHours } from '../support/inputs.ts';
import { describeWithRealData, realData, realHourlyFiles, realPlantsFile } from '../support/real-data.ts';
import { expectSameRows, parseSimpleCsv, readSimpleCsv } from '../support/rows.ts';
import { crash, newDatabase, newHdfsLake, rowsIn, stack } from './stack.ts';

function project() {
  const folder = tempFolder({ 'in/it.csv': twoHours('IT', 200), 'in/plants.csv': SOME_PLANTS });
  const { uri, database } = newDatabase();
  const options = {
    sources: [join(folder, 'in')],
    lake: join(folder, 'lake'),
    out: join(folder, 'results'),
    mongo: uri,
  };
  const means = async () => (await rowsIn(database, 'query1_yearly')).map((row) => row.avg_carbon_intensity);
  return { folder, uri, database, options, means };
}

describeWithRealData('the real files on HDFS and MongoDB', () => {
  test('the results in HDFS, the output folder and MongoDB are the expected ones', async () => {
    const [folder, lake, { uri, database }] = [tempFolder(), newHdfsLake(), newDatabase()];
    await succeeds(
      gridlake(folder, ['run', ...realHourlyFiles('IT', 'SE'), realPlantsFile('v1.3.0')], {
        GRIDLAKE_LAKE: lake,
        GRIDLAKE_MONGO: uri,
      }),
    );
    const storage = await openStorage(lake);
    for (const format of ['csv', 'avro', 'parquet']) {
      expect([await storage.list(`electricity/${format}`), await storage.list(`plants/${format}`)]).toEqual([
        [`IT.${format}`, `SE.${format}`],
        [`plants.${format}`],
      ]);
    }
    for (const name of ['query1_yearly', 'query2_monthly', 'query2_rankings']) {
      const expected = readSimpleCsv(realData('expected', `${name}.csv`)).filter((row) => row.zone !== 'US');
      expectSameRows(parseSimpleCsv(String(await storage.read(`results/${name}.csv`))), expected);
      expectSameRows(readSimpleCsv(join(folder, 'results', `${name}.csv`)), expected);
      expectSameRows(await rowsIn(database, name), expected);
    }
    expect(await database.collection('plants_by_country').findOne({ country_code: 'IT' })).toMatchObject({
      plants: 396,
      capacity_mw: expect.closeTo(73095.06, 2),
    });
  });
});

test('documents are typed and dated, with an index, and the run is kept', async () => {
  const { database, options } = project();
  await run(options);
  const months = database.collection('query2_monthly');
  const typed = {
    avg_carbon_intensity: { $type: 'double' },
    hours: { $type: 'int' },
    zone: { $type: 'string' },
  };
  expect(await months.findOne(typed)).toMatchObject({
    avg_carbon_intensity: 200,
    date: new Date('2024-03-01T00:00:00Z'),
  });
  expect((await months.indexes()).map(({ key }) => key)).toContainEqual({ zone: 1, date: 1 });
  expect(await database.collection('plants_by_country').findOne({ country_code: 'XK' })).toMatchObject({
    estimated_generation_gwh: null,
  });
  expect(await rowsIn(database, 'runs')).toEqual([
    { start: expect.any(Date), seconds: expect.any(Number), rows: 7, outcome: 'ok', error: null },
  ]);
});

test('without a database in the URI, it is gridlake', async () => {
  const { database, options } = project();
  await run({ ...options, mongo: stack.GRIDLAKE_MONGO.replace('/gridlake?', '/?') });
  onTestFinished(() => database.client.db('gridlake').dropDatabase());
  expect(await rowsIn(database.client.db('gridlake'), 'query1_yearly')).toHaveLength(1);
});

test('an emptied database is filled again although the lake has not changed', async () => {
  const { database, options, means } = project();
  const all = (await run(options)).collections;
  expect((await run(options)).collections).toBe(0);
  await database.collection('query1_yearly').deleteMany({});
  expect([(await run(options)).collections, await means()]).toEqual([1, [200]]);
  await database.dropDatabase();
  expect([(await run(options)).collections, await means()]).toEqual([all, [200]]);
  expect(await database.collection('runs').countDocuments()).toBe(4);
});

test('real results push out the generated ones', async () => {
  const { folder, database, options, means } = project();
  await succeeds(gridlake(folder, ['sample', 'sample', '--zones', '1']));
  await run({ ...options, sources: [join(folder, 'sample')], lake: join(folder, 'lake-sample') });
  expect(await rowsIn(database, 'plants_by_fuel')).not.toEqual([]);
  await run({ ...options, sources: [join(folder, 'in/it.csv')] });
  expect([await means(), await rowsIn(database, 'plants_by_fuel')]).toEqual([[200], []]);
});

test('a reader that polls through ten publishes sees each one whole', async () => {
  const { uri, database } = newDatabase();
  const publish = (version) => {
    const rows = Array.from({ length: 5000 }, () => ({ version }));
    return publishCollections(
      uri,
      [{ name: 'polled', columns: { version: 'int' }, rows, sha256: String(version) }],
      { lake: { place: 'polled' }, force: false, turn: { number: version } },
    );
  };
  await publish(0);
  const seen = [];
  let publishing = true;
  const reader = (async () => {
    while (publishing) {
      const read = database
        .collection('polled')
        .aggregate([{ $group: { _id: '$version', rows: { $sum: 1 } } }])
        .toArray();
      // MongoDB ends a read that the swap cuts across with QueryPlanKilled, and never with part of the rows.
      await read.then(
        (groups) => seen.push(groups),
        (error) => expect(error.codeName).toBe('QueryPlanKilled'),
      );
    }
  })();
  for (let version = 1; version <= 10; version++) await publish(version);
  publishing = false;
  await reader;
  expect(seen.filter((groups) => groups.length !== 1 || groups[0].rows !== 5000)).toEqual([]);
  expect(new Set(seen.map(([group]) => group._id)).size).toBeGreaterThan(5);
});

test.each(['wrong-SECRET', 'SECRET/with@marks#'])(
  'the password %s is refused, and shown or stored nowhere',
  async (password) => {
    const { folder, uri } = project();
    const outcome = await gridlake(folder, ['run', 'in', '--mongo', uri.replace(/:\w+@/, `:${password}@`)]);
    expect(outcome).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/refused the user name or password|not a valid MongoDB URI/),
    });
    const files = Object.entries(folderState(folder))
      .filter(([, hash]) => hash !== 'folder')
      .map(([name]) => name);
    expect(files).toContain(join('results', 'query1_yearly.csv'));
    expect(
      JSON.stringify(outcome) + files.map((name) => readFileSync(join(folder, name))).join(),
    ).not.toMatch(/SECRET|with@marks/);
  },
);

test("a run takes links' paths out of the runs that an earlier release published", async () => {
  const { database, options } = project();
  const _id = '20240314T000000000Z';
  const error = 'http://127.0.0.1:1/s/SECRET/a.csv: the download failed';
  await database.collection('runs').insertOne({ _id, outcome: 'failed', error, leftOut: error });
  await run(options);
  const cleaned = 'http://127.0.0.1:1/…/a.csv: the download failed';
  expect(await database.collection('runs').findOne({ _id })).toEqual({
    _id,
    outcome: 'failed',
    error: cleaned,
    leftOut: cleaned,
  });
});

test('mongod dying during a publish keeps the old rows and the files, and the next run publishes', async () => {
  const { folder, uri, database, options, means } = project();
  await run(options);
  writeFileSync(join(folder, 'in/it.csv'), twoHours('IT', 120));

  // A relay that kills the real server just as the new rows are on their way.
  const { port } = serverNamed('mongod');
  let crashed;
  const relay = createServer((client) => {
    const server = connect(port, '127.0.0.1');
    for (const socket of [client, server])
      socket.on('error', () => {}).on('close', () => (client.destroy(), server.destroy()));
    client.on('data', (bytes) =>
      bytes.includes('avg_carbon_intensity') ? (crashed ??= crash('mongod')) : server.write(bytes),
    );
    server.pipe(client);
  });
  await new Promise((resolve) => relay.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void relay.close());
  const outcome = await gridlake(folder, [
    'run',
    'in',
    '--mongo',
    uri.replace(`:${port}`, `:${relay.address().port}`),
  ]);
  await crashed;
  expect(outcome).toMatchObject({ code: 1, stderr: expect.stringContaining('the next run publishes') });
  expect(readSimpleCsv(join(folder, 'results/query1_yearly.csv'))[0].avg_carbon_intensity).toBe(120);

  await reviveServer('mongod');
  expect(await vi.waitFor(means, 60_000)).toEqual([200]);
  await run(options);
  expect(await means()).toEqual([120]);
  expect((await rowsIn(database, 'runs')).map((each) => each.outcome)).toEqual(['ok', 'failed', 'ok']);
  expect((await database.listCollections().toArray()).filter(({ name }) => name.startsWith('_'))).toEqual([]);
});

test('the scheduler carries a new file from a source folder to HDFS and MongoDB', async () => {
  const { folder, uri, means } = project();
  const lake = newHdfsLake();
  const scheduler = start(
    process.execPath,
    [MAIN, 'schedule', 'in', '--cron', '*/2 * * * * *', '--lake', lake, '--mongo', uri],
    { cwd: folder },
  );
  onTestFinished(() => scheduler.child.kill('SIGKILL'));
  await vi.waitFor(async () => expect(await means()).toEqual([200]), 120_000);
  writeFileSync(join(folder, 'in/se.csv'), twoHours('SE', 30));
  await vi.waitFor(async () => expect(await means()).toEqual([200, 30]), 120_000);
  scheduler.child.kill('SIGTERM');
  await succeeds(scheduler.ended);
  expect((await status({ lake })).zones).toHaveLength(2);
});
