import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import command from '../../dist/services/commands/footprint.js';
import { footprint, ingest, serve } from '../../dist/services/index.js';
import { SERVER_LIMITS } from '../../dist/services/server/limits.js';
import { feedServer } from '../support/feed-servers.ts';
import { tempFolder } from '../support/folders.ts';
import { MARKER } from '../support/prices.ts';
import { GRID, hoursBetween, ingestRows, rowsOf, startServer, timeOf } from './served.ts';

const PRICE = 40;
const feeds = await feedServer({
  megawatts: ({ zone, series }) => (series !== 'price' ? undefined : zone === 'ES' ? MARKER : PRICE),
});
afterAll(feeds.close);

const HOURS = hoursBetween(0, 48);
const csv = (header, cells) => `${header}\n${HOURS.map((hour) => `${timeOf(hour)},${cells}\n`).join('')}`;
const METER = csv('time,kWh', '2');
const folder = tempFolder({ 'meter.csv': METER });
const [lake, temporary] = ['lake', 'temporary'].map((name) => join(folder, name));
let server;

beforeAll(async () => {
  await ingestRows(lake, [...rowsOf('DE', HOURS), ...rowsOf('ES', HOURS)]);
  const days = `${timeOf(0).slice(0, 10)}..${timeOf(72).slice(0, 10)}`;
  await ingest({ lake, mirror: feeds.url, sources: [`day-ahead:DE:${days}`, `day-ahead:ES:${days}`] });
  mkdirSync(temporary);
  server = await startServer(folder, ['--cors', '*'], { TMPDIR: temporary, TEMP: temporary });
});

const post = (parameters, body, headers) =>
  server.get(`/api/footprint?${parameters}`, { method: 'POST', body, headers });
const kgOf = (hours, kwh = 2) =>
  expect.closeTo(hours.reduce((sum, hour) => sum + kwh * GRID[hour], 0) / 1000, 6);
const untilHeld = (count) => vi.waitFor(() => expect(readdirSync(temporary)).toHaveLength(count), 30_000);

test('gives the rows and the total of a file, whatever its name and type, and keeps nothing', async () => {
  const headers = { 'content-type': 'application/json', origin: server.url };
  const { body } = await post(
    'zone=DE&by=site,day&explain=true&name=../$%26.csv.gz',
    gzipSync(METER),
    headers,
  );
  expect(body).toMatchObject({
    rows: [
      { site: '../$&.csv.gz', emissions_kg: kgOf(HOURS.slice(0, 24)) },
      { emissions_kg: kgOf(HOURS.slice(24)) },
    ],
    total: { energy_kwh: 96, emissions_kg: kgOf(HOURS), cost_eur: expect.closeTo((96 * PRICE) / 1000) },
    basis: expect.arrayContaining([expect.stringMatching(/^Credit: /), 'How ../$&.csv.gz was read:']),
  });
  expect(readdirSync(temporary)).toEqual([]);
});

test('has no cost where the prices are private, though the owner gets one', async () => {
  const [owners] = await footprint(join(folder, 'meter.csv'), { lake, zone: 'ES' });
  expect(owners.cost_eur).toBeCloseTo((96 * MARKER) / 1000);
  const { body, headers } = await post('zone=ES&output=csv', METER);
  expect(body).toMatch(/^period,energy_kwh,.*\ntotal,96,/);
  expect(body + headers.get('gridlake-basis')).not.toMatch(/cost/i);
});

test('a question comes with choices, whose parameters answer it', async () => {
  const file = csv('time,a: b (kWh),c (kWh)', '2,3');
  const { status, body } = await post('zone=DE&name=mine.csv', file);
  expect([status, body.message]).toEqual([422, expect.stringMatching(/^mine\.csv[:,].*energyColumn/s)]);
  expect(body.message).not.toMatch(/gridlake footprint|commands|--/);
  const choice = body.choices.find(({ outcome }) => outcome === '144 kWh, peak 3 kW');
  expect(choice.label).toContain('c (kWh)');
  const picked = Object.entries(choice.parameters).flatMap(([name, all]) => all.map((each) => [name, each]));
  expect((await post(`zone=DE&${new URLSearchParams(picked)}`, file)).body).toMatchObject({
    rows: [],
    total: { emissions_kg: kgOf(HOURS, 3) },
  });
});

test('no option that names a place is a parameter', async () => {
  const offered = server.description.paths['/api/footprint'].post.parameters.map(({ name }) => name);
  const withheld = Object.keys(command.options).filter((name) => !offered.includes(name));
  expect(withheld.sort()).toEqual([
    'asOf',
    'compareTo',
    'contract',
    'contractColumn',
    'contractMeter',
    'contractShare',
    'contractStamp',
    'contractTz',
    'contractUnit',
    'files',
    'html',
    'sites',
    'zones',
  ]);
  for (const name of [...withheld, 'lake', 'out', 'outFile', 'isPublic'])
    expect((await post(`zone=DE&${name}=meter.csv`, METER)).body).toMatchObject({
      code: 400,
      message: expect.stringContaining(`there is no parameter ${name}.`),
    });
});

test.each([
  ['an empty file', '', 422, /^the file: the file is empty/],
  ['a broken Parquet file', 'PAR1 and no more PAR1', 422, /^the file: the Parquet file cannot be read/],
  ['a large file', Buffer.alloc(20e6 + 1, 'a'), 413, /limit of 20.* MB/],
  [
    'one that unpacks to too much',
    Buffer.concat(Array(101).fill(gzipSync('1,2\n'.repeat(250e3)))),
    413,
    /100.0 MB/,
  ],
])('refuses %s', async (_, file, code, message) => {
  expect((await post('zone=DE', file)).body).toMatchObject({ code, message: expect.stringMatching(message) });
  expect(readdirSync(temporary)).toEqual([]);
});

test("refuses another site's page even with --cors, other methods, and two zones", async () => {
  for (const origin of ['http://127.0.0.1:1', 'null'])
    expect((await post('zone=DE', METER, { origin })).status).toBe(403);
  const { status, headers } = await server.get('/api/footprint?zone=DE');
  expect([status, headers.get('allow')]).toEqual([405, 'POST']);
  expect((await post('zone=DE&zone=ES', METER)).status).toBe(400);
});

test('unfinished uploads hold up no other route, are limited in number and size, and go with their clients', async () => {
  const uploads = Array.from({ length: 4 }, () =>
    request(`${server.url}/api/footprint?zone=DE`, { method: 'POST' }).on('error', () => {}),
  );
  for (const upload of uploads) upload.write('time,kWh\n');
  await untilHeld(4);
  expect((await post('zone=DE', METER)).status).toBe(429);
  expect((await server.get('/api/hours?zone=DE')).body.rows.length).toBeGreaterThan(47);
  uploads[0].write(Buffer.alloc(20e6));
  expect((await once(uploads[0], 'response'))[0].statusCode).toBe(413);
  // This one goes while its file is being read.
  await new Promise((sent) => uploads[1].end(METER, sent));
  for (const upload of uploads) upload.destroy();
  await untilHeld(0);
});

test('a file that takes too long is given up, and removed', async () => {
  const usual = { ...SERVER_LIMITS };
  Object.assign(SERVER_LIMITS, { uploadMs: 1 });
  for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, temporary);
  const { url, close } = await serve({ lake, port: 0 });
  onTestFinished(() => (Object.assign(SERVER_LIMITS, usual), vi.unstubAllEnvs(), close()));
  const response = await fetch(`${url}/api/footprint?zone=DE`, { method: 'POST', body: METER });
  expect(await response.json()).toMatchObject({ code: 503, message: expect.stringContaining('0.001 s') });
  expect(readdirSync(temporary)).toEqual([]);
});
