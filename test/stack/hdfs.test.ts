import dns from 'node:dns';
import { readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import WebHDFS from 'webhdfs';
import { ingest, query, status } from '../../dist/services/index.js';
import { openStorage } from '../../dist/services/storage/open.js';
import { sha256 } from '../../dist/services/base/hash.js';
import { runTool } from '../../dist/stack/install.js';
import { serverNamed } from '../../dist/stack/servers.js';
import { tempFolder } from '../support/folders.ts';
import { gridlake, MAIN, start, succeeds } from '../support/gridlake.ts';
import { hourlyCsv, SOME_PLANTS, twoHours } from '../support/inputs.ts';
import { crash, newHdfsLake, stack } from './stack.ts';

const inputs = tempFolder({
  'in/it.csv': twoHours('IT', 200),
  'in/se.csv': twoHours('SE', 30),
  'in/plants.csv': SOME_PLANTS,
});
const sources = [join(inputs, 'in')];
const means = async (lake) => (await query('query1', { lake })).map((row) => row.avg_carbon_intensity);

/** The real NameNode behind a relay that records each request, and can change the address in a redirect. */
async function relayed(lake, redirect = (location) => location) {
  const requests = [];
  const server = createServer((incoming, outgoing) => {
    requests.push(incoming.url);
    const url = `http://${new URL(lake).host}${incoming.url.replace(/delegation=[^&]*/, `user.name=${userInfo().username}`)}`;
    request(url, { method: incoming.method }, (reply) => {
      if (reply.headers.location) reply.headers.location = redirect(reply.headers.location);
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers));
    }).end();
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return { requests, lake: lake.replace(/:\d+/, `:${server.address().port}`) };
}

test('sql, footprint and cleanest answer from HDFS as from a folder', async () => {
  const day = Array.from({ length: 24 }, (_, hour) => [
    new Date(Date.UTC(2024, 2, 14, hour)).toISOString(),
    'IT',
    100 + hour,
    50,
  ]);
  const cwd = tempFolder({
    'it.csv': hourlyCsv(day),
    'meter.csv': 'Time,kWh\n2024-03-14 00:00,1\n2024-03-14 01:00,2\n2024-03-14 02:00,1\n',
  });
  async function answers(lake) {
    const ask = async (...args) =>
      JSON.parse((await succeeds(gridlake(cwd, [...args, '--lake', lake, '--output', 'json']))).stdout);
    await ask('run', 'it.csv', '--out', tempFolder());
    return [
      await ask(
        'sql',
        'SELECT hours, (SELECT max(carbon_intensity) FROM electricity) AS most FROM query1_yearly',
      ),
      await ask('footprint', 'meter.csv', '--zone', 'IT', '--tz', 'UTC', '--stamp', 'start'),
      await ask('cleanest', '--zone', 'IT', '--hours', '2'),
    ];
  }
  const onHdfs = await answers(newHdfsLake());
  expect(onHdfs.map(([first]) => first)).toMatchObject([
    { hours: 24, most: 123 },
    { emissions_kg: expect.closeTo(0.404, 9) },
    { start: '00:00', avg_carbon_intensity: 100.5 },
  ]);
  expect(onHdfs).toEqual(await answers('lake'));
});

test('the webhdfs package reads our files back', async () => {
  const lake = newHdfsLake();
  const folder = tempFolder();
  await succeeds(gridlake(folder, ['run', ...sources, '--lake', lake]));
  const { hostname: host, port, pathname } = new URL(lake);
  const client = WebHDFS.createClient({ user: userInfo().username, host, port, path: '/webhdfs/v1' });
  const read = (path) =>
    new Promise((resolve, reject) =>
      client.readFile(`${pathname}/${path}`, (error, data) => (error ? reject(error) : resolve(data))),
    );
  const { files } = JSON.parse(await read('manifest.json')).parts.electricity.IT;
  for (const format of ['csv', 'avro', 'parquet'])
    expect(sha256(await read(`electricity/${format}/IT.${format}`))).toBe(files[format].sha256);
  expect(await read('results/query1_yearly.csv')).toEqual(
    readFileSync(join(folder, 'results/query1_yearly.csv')),
  );
});

test('a folder on HDFS is a source, whose unchanged and unfinished files are passed over', async () => {
  const landing = newHdfsLake();
  const storage = await openStorage(landing);
  await storage.write('2024/it.csv', twoHours('IT', 200));
  await storage.write('se.csv._COPYING_', twoHours('SE', 30).slice(0, -30));
  const lake = join(tempFolder(), 'lake');
  expect(await ingest({ lake, sources: [landing] })).toMatchObject({ filesRead: 1, hoursAdded: 2 });
  await storage.write('se.csv', twoHours('SE', 30));
  expect(await ingest({ lake, sources: [landing] })).toMatchObject({ filesRead: 1, filesUnchanged: 1 });
  expect(await means(lake)).toEqual([200, 30]);
  await expect(ingest({ lake, sources: [`${landing}/nothing`] })).rejects.toThrow(
    'no such file or folder on HDFS',
  );
});

test('an unchanged file crosses the network once, and the cache keeps to its bound', async () => {
  const { lake, requests } = await relayed(newHdfsLake());
  await ingest({ lake, sources });
  const cache = tempFolder();
  const cached = () =>
    readdirSync(join(cache, 'gridlake/hdfs')).map((name) => join(cache, 'gridlake/hdfs', name));
  async function downloads(args, env) {
    requests.length = 0;
    await succeeds(
      gridlake(inputs, ['query', 'query1', '--lake', lake, ...args], { XDG_CACHE_HOME: cache, ...env }),
    );
    return requests.filter((url) => /electricity.*op=OPEN/.test(url)).length;
  }
  expect([await downloads([]), await downloads([]), await downloads(['--api', 'rdd'])]).toEqual([2, 0, 0]);
  writeFileSync(cached()[0], 'spoilt');
  expect(await downloads([])).toBe(1);
  for (const path of cached()) utimesSync(path, 0, 0);
  expect(await downloads(['--format', 'csv', '--zone', 'IT'], { GRIDLAKE_CACHE_MB: '0.0001' })).toBe(1);
  expect(cached()).toHaveLength(1);
});

test('a delegation token is sent instead of a user name, and is never shown or stored', async () => {
  const { lake, requests } = await relayed(newHdfsLake());
  const folder = tempFolder();
  const withToken = `${lake}?delegation=SECRET-token`;
  const outputs = [
    await gridlake(folder, ['run', ...sources, '--lake', withToken]),
    await gridlake(folder, ['status', '--lake', withToken]),
  ];
  outputs.push(
    await gridlake(folder, [
      'ingest',
      `${lake}/electricity/avro?delegation=SECRET-token`,
      '--lake',
      withToken,
    ]),
  );
  expect(outputs.map(({ code }) => code)).toEqual([0, 0, 0]);
  expect(requests.every((url) => url.includes('delegation=SECRET-token') && !url.includes('user.name'))).toBe(
    true,
  );
  const manifest = await (await openStorage(lake)).read('manifest.json');
  expect(
    JSON.stringify(outputs) + manifest + readFileSync(join(folder, 'results/report.html')),
  ).not.toContain('SECRET');
});

test('swebhdfs works once the certificate is trusted', async () => {
  const args = ['run', ...sources, '--lake', stack.STACK_SWEBHDFS + new URL(newHdfsLake()).pathname];
  expect(await gridlake(tempFolder(), args)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('NODE_EXTRA_CA_CERTS'),
  });
  const trusted = await succeeds(
    gridlake(tempFolder(), args, { NODE_EXTRA_CA_CERTS: stack.STACK_CERTIFICATE }),
  );
  expect(trusted.stdout).toContain('4 hours added');
});

test('a DataNode name that cannot be resolved is explained, and a mapping mends it', async () => {
  const { lake } = await relayed(newHdfsLake(), (location) =>
    location.replace('127.0.0.1', 'datanode.invalid'),
  );
  const lookup = vi
    .spyOn(dns, 'lookup')
    .mockImplementation((name, _, done) => done(Object.assign(new Error(name), { code: 'ENOTFOUND' })));
  onTestFinished(() => lookup.mockRestore());
  await expect(ingest({ lake, sources })).rejects.toThrow(
    /DataNode datanode\.invalid:\d+, and this machine cannot resolve.*Docker.*\nFix: .*\?resolve=/,
  );
  await ingest({ lake: `${lake}?resolve=datanode.invalid=127.0.0.1`, sources });
  expect(await means(`${lake}?resolve=*=127.0.0.1`)).toEqual([200, 30]);
});

test.each([
  [
    'a user without permission',
    () => `${newHdfsLake()}?user.name=stranger`,
    /HDFS refused: Permission denied: user=stranger.*\nFix: put \?user\.name/,
  ],
  [
    'a NameNode that is down',
    () => 'webhdfs://127.0.0.1:1/lake',
    /NameNode at 127\.0\.0\.1:1 cannot be reached: it refused/,
  ],
  ["the NameNode's RPC port", () => `web${stack.STACK_HDFS}/lake`, /HTTP port, which is usually 9870/],
])('%s gives a plain message', async (_, lake, message) => {
  const { code, stderr } = await gridlake(inputs, ['ingest', 'in', '--lake', lake()]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/\n\s+at |RemoteException/);
});

test('safe mode is waited out, but not for ever', async () => {
  const hadoop = serverNamed('namenode').args.slice(0, -1);
  const safeMode = (action) =>
    runTool('java', [...hadoop, 'org.apache.hadoop.hdfs.tools.DFSAdmin', '-safemode', action]);
  const lake = newHdfsLake();
  await ingest({ lake, sources: [join(inputs, 'in/it.csv')] });
  await safeMode('enter');
  onTestFinished(() => safeMode('leave'), 60_000);
  const args = ['ingest', 'in', '--lake', lake];
  const impatient = await gridlake(inputs, args, { GRIDLAKE_SAFE_MODE_WAIT: '1' });
  expect(impatient).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('still in safe mode after 1 s'),
  });
  expect(await means(lake)).toEqual([200]);

  const patient = start(process.execPath, [MAIN, ...args], { cwd: inputs });
  await vi.waitFor(() => expect(patient.output.stderr).toContain('HDFS is in safe mode'), 60_000);
  await safeMode('leave');
  await succeeds(patient.ended);
  expect(await means(lake)).toEqual([200, 30]);
});

test('a DataNode that dies during a run loses nothing', async () => {
  const folder = tempFolder();
  await succeeds(gridlake(folder, ['sample', 'data', '--zones', '4']));
  let named = 0;
  let crashed;
  // It dies just as an upload is sent to it, a few files into the ingest.
  const { lake } = await relayed(newHdfsLake(), (location) => {
    if (
      location.includes(`:${serverNamed('datanode2').port}/`) &&
      location.includes('/commit/') &&
      ++named === 1
    )
      crashed = crash('datanode2');
    return location;
  });
  await succeeds(gridlake(folder, ['run', 'data', '--lake', lake]));
  expect(crashed).toBeDefined();
  await crashed;
  await succeeds(gridlake(folder, ['run', 'data', '--out', 'on-disk']));
  expect(readFileSync(join(folder, 'results/query1_yearly.csv'), 'utf8')).toBe(
    readFileSync(join(folder, 'on-disk/query1_yearly.csv'), 'utf8'),
  );
  expect((await status({ lake, verify: true })).damaged).toEqual([]);
});
