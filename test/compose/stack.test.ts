import { afterAll, beforeAll, expect, test } from 'vitest';
import { composeServices } from '../support/compose.ts';
import { succeeds } from '../support/gridlake.ts';
import { twoHours } from '../support/inputs.ts';
import { parseSimpleCsv } from '../support/rows.ts';
import { collection, compose, eventually, inScheduler, putInData, run } from './project.ts';

// Half of Germany's power is gas, at 401 g/kWh.
const expected = { DE: 200.5 };
const meansOf = (rows) => Object.fromEntries(rows.map((row) => [row.zone, row.avg_carbon_intensity]));

async function expectPublished() {
  await eventually(async () => expect(meansOf(await collection('query1_yearly'))).toEqual(expected));
  const onHdfs = await fetchInside(
    'http://namenode:9870/webhdfs/v1/gridlake/results/query1_yearly.csv?op=OPEN',
  );
  expect(meansOf(parseSimpleCsv(onHdfs))).toEqual(expected);
  const served = await (await fetch('http://127.0.0.1:8420/api/results/query1')).json();
  expect(meansOf(served.rows)).toEqual(expected);
  await eventually(async () => expect((await collection('runs')).at(-1)?.outcome).toBe('ok'));
}

const fetchInside = (url) =>
  inScheduler('node', '-e', 'fetch(process.argv[1]).then((reply) => reply.text()).then(console.log)', url);

/** A new zone, so that the run cannot skip its work on Spark. */
function addZone(zone, mean) {
  putInData(`${zone}.csv`, twoHours(zone, mean));
  expected[zone] = mean;
}

const healthOf = async (service) =>
  (await compose('exec', '-T', service, ...composeServices()[service].healthcheck.test.slice(1))).code;

beforeAll(() => succeeds(compose('up', '--build', '--detach')));
afterAll(() => compose('down', '--volumes'));

test('with an empty ./data, the chosen feed and the plants reach HDFS and MongoDB', async () => {
  await expectPublished();
  expect(await collection('zones')).toMatchObject([{ zone: 'DE', publisher: 'Energy-Charts' }]);
  expect(await collection('plants_by_country')).toHaveLength(3);
});

test('the format comparison fills by itself, on both engines', () =>
  eventually(async () => {
    const timings = await collection('bench_timings');
    expect(timings.map(({ engine }) => engine).sort()).toEqual([
      ...Array(12).fill('embedded'),
      ...Array(12).fill('spark'),
    ]);
    expect(timings.map(({ rows }) => rows)).toEqual(Array(24).fill(48));
  }));

test('files in ./data go in, and a bad one is reported and stops nothing', async () => {
  putInData('broken.csv', twoHours('FR', 200).replace('190', 'many'));
  addZone('IT', 200);
  await expectPublished();
  await eventually(async () =>
    expect((await collection('runs')).at(-1).leftOut).toMatch(/broken\.csv, line 2/),
  );
});

test('the smoke check passes', async () => {
  const { stdout } = await succeeds(run('scripts/smoke.sh'));
  expect(stdout.match(/^ok: /gm).length).toBeGreaterThanOrEqual(8);
});

test.each([
  ['spark-master', 'AT', 110],
  ['spark-connect', 'BE', 120],
  ['namenode', 'CZ', 130],
  ['datanode2', 'DK', 140],
  ['mongo', 'ES', 150],
  ['scheduler', 'FI', 160],
])('after a restart of %s, a later run succeeds unaided', async (service, zone, mean) => {
  await succeeds(compose('restart', service));
  await eventually(async () => expect(await healthOf(service)).toBe(0));
  addZone(zone, mean);
  await expectPublished();
});

test('a cluster with no executors is unhealthy', async () => {
  expect(await healthOf('spark-connect')).toBe(0);
  await succeeds(compose('stop', 'spark-worker1', 'spark-worker2', 'spark-worker3'));
  await eventually(async () => expect(await healthOf('spark-connect')).toBe(1));
});
