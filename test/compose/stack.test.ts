import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { composeServices } from '../support/compose.ts';
import { succeeds } from '../support/gridlake.ts';
import { twoHours } from '../support/inputs.ts';
import { parseSimpleCsv } from '../support/rows.ts';
import { watchMemory } from './memory.ts';
import {
  ask,
  collection,
  compose,
  eventually,
  inScheduler,
  mongoAs,
  passwords,
  putInData,
  run,
  up,
} from './project.ts';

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

const asAdmin = (password) => ({ authorization: `Basic ${btoa(`admin:${password}`)}` });

/** The names of those among the passwords that let their user in. */
async function accepted(tried) {
  const names = [];
  for (const user of ['root', 'writer', 'reader']) {
    const name = `MONGO_${user.toUpperCase()}_PASSWORD`;
    const client = mongoAs(user, tried[name]);
    await client.connect().then(
      () => names.push(name),
      (error) => expect(error.codeName).toBe('AuthenticationFailed'),
    );
    await client.close();
  }
  const headers = asAdmin(tried.MONGO_EXPRESS_PASSWORD);
  const { text } = await eventually(() => ask(8081, '/db/gridlake/export/query1_yearly', { headers }));
  return text.includes('avg_carbon_intensity') ? [...names, 'MONGO_EXPRESS_PASSWORD'] : names;
}

const RELEASED = {
  MONGO_ROOT_PASSWORD: 'change-me-root',
  MONGO_WRITER_PASSWORD: 'change-me-writer',
  MONGO_READER_PASSWORD: 'change-me-reader',
  MONGO_EXPRESS_PASSWORD: 'change-me-express',
};

async function expectPasswordsInPlaceOf(earlier) {
  expect(await accepted(passwords)).toEqual(Object.keys(RELEASED));
  expect(await accepted(earlier)).toEqual([]);
}

beforeAll(() => watchMemory());
beforeAll(() => up());
afterAll(() => compose('down', '--volumes'));

test('with an empty ./data, the chosen feed and the plants reach HDFS and MongoDB', async () => {
  await expectPublished();
  expect(await collection('zones')).toMatchObject([{ zone: 'DE', publisher: 'Energy-Charts' }]);
  expect(await collection('plants_by_country')).toHaveLength(3);
});

test('with no .env, the passwords are those that `show` prints', () => expectPasswordsInPlaceOf(RELEASED));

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

const MANIFEST = '/webhdfs/v1/gridlake/manifest.json';

test.each([
  [9870, '/dfshealth.html', 'Namenode information'],
  [9870, '/explorer.js', 'webhdfs'],
  [9870, '/static/hadoop.css', 'body'],
  [9870, '/webhdfs/v1/gridlake?op=LISTSTATUS', 'manifest.json'],
  [8080, '/', 'Spark Master at'],
  [4040, '/jobs/', 'Spark Jobs'],
  [8420, '/v3/zones', 'Germany'],
])('port %i shows %s, under no foreign host name', async (port, path, words) => {
  expect(await ask(port, path)).toEqual({ status: 200, text: expect.stringContaining(words) });
  expect((await ask(port, path, { headers: { host: `elsewhere.invalid:${port}` } })).status).toBe(403);
});

test('port 9870 changes nothing in HDFS', async () => {
  for (const [method, path] of [
    ['DELETE', '/webhdfs/v1/gridlake?op=DELETE&recursive=true'],
    ['PUT', '/webhdfs/v1/gridlake?op=RENAME&destination=/moved'],
    ['PUT', '/webhdfs/v1/new?op=MKDIRS'],
    ['POST', `${MANIFEST}?op=TRUNCATE&newlength=0`],
    ['GET', '/fsck?path=/&delete=1'],
    ['GET', '/logLevel?log=org&level=OFF'],
    ['GET', '/static/../logLevel?log=org&level=OFF'],
    ['GET', '/static/%2e%2E/logLevel?log=org&level=OFF'],
    ['GET', '/static/%u002e%u002e/logLevel?log=org&level=OFF'],
  ])
    expect((await ask(9870, `${path}&user.name=hadoop`, { method })).status, path).toBe(403);
  expect((await ask(9870, `${MANIFEST}?op=DELETE&user.name=hadoop`)).status).toBe(400);
  expect((await ask(9870, `${MANIFEST}?op=GETFILESTATUS`)).status).toBe(200);
  expect((await ask(9870, '/webhdfs/v1/new?op=GETFILESTATUS')).status).toBe(404);
});

test('ports 8080 and 4040 end nothing on Spark', async () => {
  const read = async (port, path) => JSON.parse((await ask(port, path)).text);
  const [{ id }] = await read(4040, '/api/v1/applications');
  expect((await ask(8080, `/app/kill/?id=${id}&terminate=true`, { method: 'POST' })).status).toBe(403);
  await ask(8080, `/app/kill/?id=${id}&terminate=true`);

  // Spark takes a job's kill as a GET.
  const jobs = (status) => read(4040, `/api/v1/applications/${id}/jobs?status=${status}`);
  let hasEnded = false;
  const query = inScheduler('gridlake', 'query', 'query1', '--api', 'rdd').finally(() => (hasEnded = true));
  const targets = new Set();
  async function killJobs() {
    for (; !hasEnded; await sleep(100)) {
      for (const { jobId } of await jobs('running')) {
        targets.add(jobId);
        await ask(4040, `/jobs/job/kill/?id=${jobId}`);
      }
    }
  }
  await Promise.all([query, killJobs()]);
  expect(targets).not.toEqual(new Set());
  expect((await jobs('failed')).filter(({ jobId }) => targets.has(jobId))).toEqual([]);
  expect((await read(8080, '/json/')).activeapps).toMatchObject([{ id }]);
});

test("ports 8081 and 8420 change no result, even with mongo-express's password", async () => {
  const headers = { ...asAdmin(passwords.MONGO_EXPRESS_PASSWORD), 'content-type': 'application/json' };
  const body = JSON.stringify({ document: '{ "zone": "XX" }' });
  for (const method of ['POST', 'DELETE']) {
    await ask(8081, '/db/gridlake/query1_yearly', { method, headers, body });
    expect((await ask(8420, '/api/results/query1', { method })).status).toBe(405);
  }
  await expectPublished();
});

test('the ports tried above are all that are published, but those of Grafana and NiFi', () => {
  const ports = Object.values(composeServices()).flatMap((service) => service.ports ?? []);
  expect(ports.map((mapping) => mapping.split(':')[1]).sort()).toEqual(
    ['9870', '8080', '4040', '8081', '8420', '3000', '8443'].sort(),
  );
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

test('passwords that change in .env take effect at the next start', async () => {
  const earlier = passwords;
  const own = Object.fromEntries(Object.keys(RELEASED).map((name) => [name, `my/own@${name}:100%$`]));
  await up(own);
  expect(passwords).toEqual({ ...earlier, ...own });
  await expectPasswordsInPlaceOf(earlier);
  addZone('GR', 180);
  await expectPublished();
});

test("the last release's volumes keep their data, and lose the passwords of its example .env", async () => {
  await succeeds(compose('stop', 'scheduler', 'first-bench', 'server'));
  await succeeds(compose('run', '--rm', '-T', 'last-release'));
  expect(await accepted(RELEASED)).toEqual(Object.keys(RELEASED).slice(0, 3));
  await up(RELEASED);
  // It would measure again, and slow what follows.
  await succeeds(compose('stop', 'first-bench'));
  await expectPasswordsInPlaceOf(RELEASED);
  // No source has this zone any more.
  expected.PT = 170;
  addZone('HU', 190);
  await expectPublished();
});

test('a cluster with no executors is unhealthy', async () => {
  expect(await healthOf('spark-connect')).toBe(0);
  await succeeds(compose('stop', 'spark-worker1', 'spark-worker2', 'spark-worker3'));
  await eventually(async () => expect(await healthOf('spark-connect')).toBe(1));
});
