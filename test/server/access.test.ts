import { cpSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { serve } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { gridlake } from '../support/gridlake.ts';
import { fillLake, startServer } from './served.ts';

const folder = tempFolder();
const lake = join(folder, 'lake');
const TOKEN = 'only-for-this-test';

beforeAll(() => fillLake(lake));

async function served(options) {
  const notices = [];
  const reporter = { notice: (text) => notices.push(text), progress() {} };
  const server = await serve({ lake, port: 0, reporter, ...options });
  onTestFinished(server.close);
  return { ...server, notices };
}

// `fetch` lets no one choose the Host.
const ask = (url, headers) =>
  new Promise((resolve, reject) =>
    get(`${url}/v3/zones`, { headers }, (response) => resolve(response.resume())).on('error', reject),
  );

test('on loopback it refuses a foreign Host, and sends no CORS headers', async () => {
  const { url, notices } = await served();
  for (const host of ['localhost:8420', '127.0.0.1', '[::1]:1'])
    expect((await ask(url, { host })).statusCode).toBe(200);
  for (const host of ['example.org', 'localhost.example.org', '127.0.0.1.example.org:8420'])
    expect((await ask(url, { host })).statusCode).toBe(403);
  const { headers } = await ask(url, { origin: 'https://example.org' });
  expect(Object.keys(headers).filter((name) => name.startsWith('access-control'))).toEqual([]);
  expect((await fetch(`${url}/v3/zones`, { method: 'POST', body: 'x' })).status).toBe(405);
  expect(notices).toEqual([]);
});

test('it answers the hosts and origins that it is told to, and says what may not be passed on', async () => {
  const { url, notices } = await served({
    allowHost: 'Lake.example.org',
    cors: 'https://example.org',
    token: TOKEN,
  });
  const key = { 'auth-token': TOKEN };
  expect((await ask(url, { ...key, host: 'lake.example.org' })).statusCode).toBe(200);
  expect((await ask(url, { ...key, host: 'example.org' })).statusCode).toBe(403);
  const allowed = async (origin) =>
    (await ask(url, { ...key, origin })).headers['access-control-allow-origin'];
  expect([await allowed('https://example.org'), await allowed('https://example.com')]).toEqual([
    'https://example.org',
    undefined,
  ]);
  const preflight = { origin: 'https://example.org', 'access-control-request-method': 'GET' };
  expect((await fetch(`${url}/v3/zones`, { method: 'OPTIONS', headers: preflight })).status).toBe(204);
  expect(notices).toEqual([
    expect.stringMatching(/AT, DE, FR are from Electricity Maps' files, which may not be yours/),
  ]);
});

test('with --zone, no route shows another', async () => {
  const { url, notices } = await served({ zone: 'GB', allowHost: 'lake.example.org' });
  const text = async (path) => (await fetch(url + path)).text();
  for (const path of ['/v3/zones', '/api/results/query1', '/api/results/zones', '/metrics']) {
    expect(await text(path)).toMatch(/"GB"/);
    expect(await text(path)).not.toMatch(/"DE"/);
  }
  expect(/id="data">(.*)/.exec(await text('/'))[1].match(/"(GB|DE)"/g)).toSatisfy((ids) =>
    ids.every((id) => id === '"GB"'),
  );
  for (const path of [
    '/api/results/query1?zone=DE',
    '/api/when?zone=DE',
    '/v3/carbon-intensity/history?zone=DE',
  ])
    expect((await fetch(url + path)).status).toBe(404);
  expect(notices).toEqual([]);
});

test('a token is needed everywhere but /health, and neither it nor a path is ever shown', async () => {
  const own = tempFolder();
  cpSync(lake, join(own, 'lake'), { recursive: true });
  const server = await startServer(own, [], { GRIDLAKE_TOKEN: TOKEN });
  const statusWith = async (headers, path = '/v3/zones') => (await server.get(path, { headers })).status;
  for (const path of Object.keys(server.description.paths))
    expect(await statusWith({ 'auth-token': 'wrong' }, path), path).toBe(path === '/health' ? 200 : 401);
  expect([await statusWith({}), await statusWith({ 'auth-token': '' })]).toEqual([401, 401]);
  for (const headers of [
    { 'auth-token': TOKEN },
    { 'X-BLOBR-KEY': TOKEN },
    { authorization: `Bearer ${TOKEN}` },
    { authorization: `Basic ${btoa(`anyone:${TOKEN}`)}` },
  ])
    expect(await statusWith(headers)).toBe(200);

  writeFileSync(join(own, 'lake/electricity/parquet/DE.parquet'), 'damaged');
  const path = `/v3/carbon-intensity/latest?zone=DE&auth-token=${TOKEN}`;
  expect(await statusWith({ 'auth-token': TOKEN }, path)).toBe(503);
  const { stdout, stderr } = await server.stop();
  expect(stdout).toMatch(/latest failed: .*DE\.parquet.*damaged/);
  expect(stdout + stderr).not.toContain(TOKEN);
});

test.each([
  [['--host', '0.0.0.0'], /GRIDLAKE_TOKEN.*--public/],
  [['--host', '::'], /GRIDLAKE_TOKEN.*--public/],
  [['--cors', 'example.org'], /not an origin/],
  [['production:AT'], /add --cron/],
  [['--cron', 'hourly', '--port', '0'], /not a cron expression/],
])('serve %j is a wrong call', async (args, cause) => {
  expect(await gridlake(folder, ['serve', ...args], { GRIDLAKE_TOKEN: '' })).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(cause),
  });
});

test('a port that is taken is named', async () => {
  const { port } = new URL((await served()).url);
  await expect(serve({ lake, port: Number(port) })).rejects.toThrow(`port ${port}: it is in use`);
});
