import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { BUILT_IN, BUILT_IN_RESULTS } from '../../dist/services/engine/job/built-in.js';
import { ingest, query, run } from '../../dist/services/index.js';
import { unpackColumn } from '../../dist/services/report/browser/packing.js';
import { queryResults } from '../../dist/services/commands/query/results.js';
import { freePort } from '../../dist/stack/ports.js';
import { killServer, serverNamed, STACK, startServer } from '../../dist/stack/servers.js';
import { SPARSE_MONTHS, SPARSE_RANKS } from '../jobs/sparse-months.ts';
import { payloadIn } from '../report/lakes.ts';
import { feedServer } from '../support/feed-servers.ts';
import { tempFolder } from '../support/folders.ts';
import { gridlake, MAIN, start, succeeds } from '../support/gridlake.ts';
import { hourlyCsv, hoursFrom, SOME_PLANTS, twoHours } from '../support/inputs.ts';
import { describeWithRealData, realData, realHourlyFiles, realPlantsFile } from '../support/real-data.ts';
import { expectSameRows, readSimpleCsv, VARIANTS } from '../support/rows.ts';
import { crash, newHdfsLake, stack } from './stack.ts';

const spark = stack.GRIDLAKE_SPARK;
const QUERIES = ['query1_yearly', 'query2_monthly', 'query2_rankings'];
const OF_FILES = BUILT_IN_RESULTS.filter((name) => !BUILT_IN[name].needs);

/** Spark's own records, from its REST API. */
async function records(path) {
  const get = async (url) => (await fetch(`${stack.STACK_SPARK_UI}/api/v1/applications${url}`)).json();
  return get(`/${(await get(''))[0].id}/${path}`);
}
const tasksByExecutor = async () =>
  Object.fromEntries(
    (await records('executors'))
      .filter(({ id }) => id !== 'driver')
      .map(({ id, completedTasks }) => [id, completedTasks]),
  );

async function expectAsEmbedded(names, options) {
  const onSpark = await queryResults(names, { ...options, spark });
  const embedded = await queryResults(names, { lake: options.lake, zones: options.zones });
  onSpark.forEach(({ rows }, index) => expectSameRows(rows, embedded[index].rows));
  return onSpark;
}

describeWithRealData('the real files on Spark over HDFS', () => {
  const lake = `${newHdfsLake()}?hdfs=${new URL(stack.STACK_HDFS).host}`;
  beforeAll(() =>
    ingest({ lake, sources: [...realHourlyFiles('IT', 'SE', 'US'), realPlantsFile('v1.3.0')] }),
  );

  test.each(VARIANTS)(
    '$api on $format gives the embedded and the expected rows, on both workers',
    async (variant) => {
      const before = await tasksByExecutor();
      const results = await expectAsEmbedded(variant.format === 'parquet' ? OF_FILES : QUERIES, {
        lake,
        ...variant,
      });
      for (const { name, rows } of results.filter(({ name }) => QUERIES.includes(name)))
        expectSameRows(rows, readSimpleCsv(realData('expected', `${name}.csv`)));
      await vi.waitFor(async () => {
        expect(
          Object.entries(await tasksByExecutor()).filter(([id, tasks]) => tasks > (before[id] ?? 0)),
        ).toHaveLength(2);
      }, 30_000);
    },
  );
});

test('a live lake, and an earlier version of it, give the same rows on Spark', async () => {
  const both = (day, count, value) =>
    hourlyCsv(['IT', 'IT-NO', 'SE'].flatMap((zone) => hoursFrom(day, count, zone, value)));
  const files = tempFolder({
    '1.csv': both('2023-12-30', 30, 100),
    '2.csv': both('2023-12-31T06:00Z', 30, 40),
    '3.csv': both('2024-01-01', 3, 7),
  });
  const live = newHdfsLake();
  for (const name of ['1.csv', '2.csv', '3.csv'])
    await ingest({ lake: live, sources: [join(files, name)], live: true });
  for (const variant of VARIANTS) await expectAsEmbedded(['query1_yearly'], { lake: live, ...variant });
  for (const api of ['dataframe', 'rdd']) {
    const options = { lake: live, api, asOf: 2 };
    expectSameRows(await query('query1', { ...options, spark }), await query('query1', options));
    const out = join(files, api);
    await run({ lake: live, out, api, spark, ingest: false });
    writeFileSync(join(files, 'next.csv'), both(api === 'rdd' ? '2024-01-05' : '2024-01-04', 2, 9));
    await run({
      lake: live,
      out,
      api,
      spark,
      sources: [join(files, 'next.csv')],
      live: true,
    });
    expectSameRows(readSimpleCsv(join(out, 'query1_yearly.csv')), await query('query1', { lake: live }));
  }
});

const odd = { country: 'd\'Ivoire, "Sud"\\N\ttab\nline' };
const folder = tempFolder({
  'in/it.csv': twoHours('IT', 200),
  'in/north.csv': hourlyCsv([
    ['2023-12-31 23:00:00', 'IT-NO', 5, null, odd],
    ['2024-01-01 00:00:00', 'IT-NO', null, 50, odd],
  ]),
  'in/se.csv': twoHours('SE', 30),
  'in/plants.csv': SOME_PLANTS,
});
const lake = join(folder, 'lake [1] 100%');
beforeAll(() => ingest({ lake, sources: [join(folder, 'in')] }));

const onSpark = (args, env) => gridlake(folder, [...args, '--lake', lake, '--spark', spark], env);

test.each([
  { api: 'dataframe', format: 'csv' },
  { api: 'rdd', format: 'avro' },
])('a shared folder, with odd text and a zone filter: $api on $format', async (variant) => {
  const [{ rows }] = await expectAsEmbedded(['query1'], { lake, zones: ['IT-NO', 'SE'], ...variant });
  expect(rows[0].country).toBe(odd.country);
});

test.each(['dataframe', 'rdd'])('sparse months rank last: %s', async (api) => {
  const own = tempFolder({ 'sparse.csv': SPARSE_MONTHS });
  const lake = join(own, 'lake');
  await ingest({ lake, sources: [join(own, 'sparse.csv')], mirror: 'http://127.0.0.1:1' });
  expect((await query('query2', { lake, spark, api })).map((row) => row.month)).toEqual(SPARSE_RANKS);
});

test('over webhdfs, run publishes results without a data file passing through this machine', async () => {
  const [cache, out] = [tempFolder(), tempFolder()];
  const args = ['run', 'in/it.csv', 'in/se.csv', '--lake', newHdfsLake(), '--spark', spark, '--out', out];
  await succeeds(gridlake(folder, args, { XDG_CACHE_HOME: cache }));
  expect(readSimpleCsv(join(out, 'query1_yearly.csv')).map((row) => row.avg_carbon_intensity)).toEqual([
    200, 30,
  ]);
  expect(readdirSync(cache)).toEqual([]);
});

test('the report of a live lake has the same hours from Spark as from the files', async () => {
  const both = (day, count, value) =>
    hourlyCsv(['IT', 'IT-NO'].flatMap((zone, index) => hoursFrom(day, count + index, zone, value + index)));
  const files = tempFolder({ '1.csv': both('2023-12-30', 30, 100), '2.csv': both('2024-01-02', 3, 7) });
  const lake = newHdfsLake();
  for (const name of ['1.csv', '2.csv']) await ingest({ lake, sources: [join(files, name)], live: true });
  async function hoursOn(engine) {
    const { report } = await run({ lake, out: tempFolder(), ingest: false, force: true, ...engine });
    return payloadIn(readFileSync(report, 'utf8')).hours;
  }
  const fromFiles = await hoursOn({});
  expect(Object.keys(fromFiles)).toEqual(['IT', 'IT-NO']);
  expect(await hoursOn({ spark })).toEqual(fromFiles);
});

test('Spark gives the same fuels and origins as the embedded engine, and the same hours of them for the report', async () => {
  const server = await feedServer();
  onTestFinished(server.close);
  const lake = newHdfsLake();
  await ingest({ lake, sources: ['consumption:IT:2024-03-01..2024-03-10'], mirror: server.url });
  for (const name of ['generation_by_fuel', 'imports_by_origin']) {
    const rows = await query(name, { lake });
    expect(rows.length).toBeGreaterThan(2);
    for (const api of ['dataframe', 'rdd']) expectSameRows(await query(name, { lake, spark, api }), rows);
  }
  async function mixOn(engine) {
    const { report } = await run({ lake, out: tempFolder(), ingest: false, force: true, ...engine });
    return payloadIn(readFileSync(report, 'utf8')).hours.IT.mix.stretches;
  }
  const fromFiles = await mixOn({});
  // Each file of the lake gives a stretch of its own.
  const days = { from: Date.UTC(2024, 2, 1), until: Date.UTC(2024, 2, 11) };
  for (const name of ['gas_mw', 'from_IT_mw'])
    expect(unpackColumn(fromFiles, name, days).filter((mw) => mw > 0)).toHaveLength(240);
  expect(await mixOn({ spark })).toEqual(fromFiles);
});

test('an unreachable server, a wrong address and a missing Node each give a plain message', async () => {
  const withAddress = (address) => gridlake(folder, ['query', 'query1', '--lake', lake, '--spark', address]);
  expect(await withAddress('sc://127.0.0.1:1')).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(
      /^Error: sc:..127.0.0.1:1: Spark cannot be reached: it refused the connection\nFix: .*\n$/,
    ),
  });
  expect(await withAddress('spark://127.0.0.1:7077')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('write sc://host:15002'),
  });
  const noNode = await onSpark(['query', 'query1', '--api', 'rdd'], { GRIDLAKE_SPARK_NODE: 'no-such-node' });
  expect(noNode).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/^Error: .*executors have no Node.*\nFix: .*\n$/),
  });
});

test('a Spark without the Avro package says how to add it', async () => {
  const { program, env } = serverNamed('connect');
  const port = await freePort();
  const args = [
    '--master',
    'local[1]',
    '--conf',
    `spark.connect.grpc.binding.port=${port}`,
    '--conf',
    'spark.ui.enabled=false',
  ];
  onTestFinished(() => killServer('no-avro').then(() => rmSync(join(STACK, 'no-avro.server.json'))));
  await startServer({
    name: 'no-avro',
    program,
    env,
    port,
    args: [...args, ...serverNamed('connect').args.slice(-3)],
  });
  await expect(query('query1', { lake, format: 'avro', spark: `sc://127.0.0.1:${port}` })).rejects.toThrow(
    /has no Avro package\nFix: .*spark-avro_2\.13/,
  );
});

/** Runs a job on Spark whose one row is what a CommonJS package exports. */
function queryWithPackage(source, files) {
  const own = tempFolder({
    'job.ts': `import text from 'helper';
      export default { name: 'own', columns: { text: 'string' }, rdd: (lake) => lake.parallelize([0], 1).map(() => ({ text: text() })) };`,
    'node_modules/helper/index.js': source,
    ...files,
  });
  return query(join(own, 'job.ts'), { lake, spark });
}

test('a package with a native module is refused by name', async () => {
  await expect(
    queryWithPackage("module.exports = () => require('./fast.node');", {
      'node_modules/helper/fast.node': '',
    }),
  ).rejects.toThrow(/helper\/index.js, line 1: the native module fast.node cannot be sent to Spark\nFix: /);
});

test('a package finds its own files in a shared folder', async () => {
  const source = "module.exports = () => require('fs').readFileSync(__dirname + '/text', 'utf8');";
  expect(await queryWithPackage(source, { 'node_modules/helper/text': 'found' })).toEqual([
    { text: 'found' },
  ]);
});

const ps = (field, pid) =>
  spawnSync('ps', ['-o', `${field}=`, '-p', pid], { encoding: 'utf8' }).stdout.trim();
const isRunning = (pid) => /^[^Z]/.test(ps('stat', pid));

/** A job whose second stage takes all its input, announces its process, and blocks until the file `go` appears. */
function startWaitingJob() {
  const signals = tempFolder();
  writeFileSync(
    join(folder, 'waiting.ts'),
    `import fs from 'node:fs';
    function wait(partition) {
      const pairs = [...partition];
      fs.writeFileSync(${JSON.stringify(signals)} + '/' + /worker\\d/.exec(process.cwd())[0], String(process.pid));
      while (!fs.existsSync(${JSON.stringify(join(signals, 'go'))})) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
      return pairs;
    }
    export default { name: 'waiting', columns: { keys: 'int', total: 'int' }, async rdd(lake) {
      const pairs = lake.parallelize([0, 1, 2, 3], 4).flatMap((part) => Array.from({ length: 20000 }, (_, key) => [key, part]));
      const sums = await pairs.reduceByKey((a, b) => a + b).mapPartitions(wait).values().collect();
      return [{ keys: sums.length, total: sums.reduce((a, b) => a + b) }];
    } };`,
  );
  const running = start(
    process.execPath,
    [MAIN, 'query', './waiting.ts', '--lake', lake, '--spark', spark, '--output', 'csv'],
    { cwd: folder },
  );
  const go = () => writeFileSync(join(signals, 'go'), '');
  onTestFinished(() => (go(), running.child.kill('SIGKILL')));
  return {
    ...running,
    go,
    processOn: (worker) =>
      vi.waitUntil(
        () => existsSync(join(signals, worker)) && Number(readFileSync(join(signals, worker), 'utf8')),
        120_000,
      ),
  };
}

test('Ctrl-C cancels the job on the cluster', async () => {
  const { child, ended, processOn } = startWaitingJob();
  const tasks = [await processOn('worker1'), await processOn('worker2')];
  const [{ jobId }] = await vi.waitUntil(
    async () => (await records('jobs?status=running')).length > 0 && records('jobs?status=running'),
    30_000,
  );
  expect(tasks.map(isRunning)).toEqual([true, true]);
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ signal: 'SIGINT', stderr: '' });
  await vi.waitFor(async () => expect((await records(`jobs/${jobId}`)).status).toBe('FAILED'), 30_000);
  await vi.waitFor(() => expect(tasks.map(isRunning)).toEqual([false, false]), 30_000);
  await vi.waitFor(
    async () => expect((await records('executors')).map(({ activeTasks }) => activeTasks)).toEqual([0, 0, 0]),
    30_000,
  );
});

test("an executor that dies takes its task's process along, and no other", async () => {
  const { ended, processOn, go } = startWaitingJob();
  const [healthy, orphan] = [await processOn('worker1'), await processOn('worker2')];
  process.kill(Number(ps('ppid', orphan)), 'SIGKILL');
  await vi.waitFor(() => expect(isRunning(orphan)).toBe(false), 30_000);
  await vi.waitFor(async () => expect(await processOn('worker2')).not.toBe(orphan), 120_000);
  expect(isRunning(healthy)).toBe(true);
  go();
  expect((await succeeds(ended)).stdout).toBe('keys,total\n20000,120000\n');
});

test('a worker killed in the middle of a job does not change the result', async () => {
  const { ended, processOn, go } = startWaitingJob();
  await processOn('worker2');
  await crash('worker2');
  go();
  expect((await succeeds(ended)).stdout).toBe('keys,total\n20000,120000\n');
});
