import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { query, status } from '../../dist/services/index.js';
import { feedServer } from '../support/feed-servers.ts';
import { folderState, tempFolder } from '../support/folders.ts';
import { gridlake, MAIN, ROOT, start, succeeds } from '../support/gridlake.ts';
import { SOME_PLANTS, twoHours } from '../support/inputs.ts';
import { describeWithRealData, realData } from '../support/real-data.ts';
import { NEW_YEAR_ONLY, startScheduler } from '../support/scheduler.ts';

const DAY = 86_400_000;
/** Early in a year, and soon after 2021, so that the first run's zones have few hours to fetch. */
const now = Date.parse('2023-01-20T10:20Z');
const CLOCK = {
  TEST_NOW: String(now),
  TEST_SINCE: String(Date.now()),
  NODE_OPTIONS: `--import=${new URL('../support/clock.js', import.meta.url)}`,
};
const A_DAY = 'production:DE:2024-03-14';

async function project(files = {}, options = {}) {
  const server = await feedServer(options);
  onTestFinished(server.close);
  const folder = tempFolder(files);
  const env = {
    GRIDLAKE_MIRROR: server.url,
    XDG_CACHE_HOME: join(folder, '.cache'),
    ...(options.now && CLOCK),
  };
  const lake = join(folder, 'lake');
  const asked = () =>
    server.requests
      .map(({ url }) => new URL(url, server.url))
      .filter(({ pathname }) => pathname === '/public_power');
  return {
    server,
    folder,
    env,
    lake,
    call: (line) => gridlake(folder, line.split(' '), env),
    npm: (script) =>
      start(process.execPath, [`${ROOT}dist/services/cli/${script}.js`], {
        cwd: ROOT,
        env: { ...env, INIT_CWD: folder },
      }).ended,
    starts: () => asked().map(({ searchParams }) => Date.parse(searchParams.get('start'))),
    zones: async () => (await status({ lake })).zones,
    report: () => readFileSync(join(folder, 'results/report.html'), 'utf8'),
  };
}

const servePlants = (request, response) =>
  request.url.includes('power_plant') && Boolean(response.end(SOME_PLANTS));
const answering = (code, headers, body) => (_, response) =>
  Boolean(response.writeHead(code, headers).end(body));

test('npm start takes the consumption of Italy and Sweden, their own hours first, and then only recent days', async () => {
  const { npm, folder, server, starts, zones, report } = await project({}, { now, intercept: servePlants });
  const { stdout } = await succeeds(npm('start'));
  expect(stdout).toContain('5 power plants');
  const feedRequests = server.gridUrls().filter((url) => url.includes('country='));
  expect(feedRequests.findIndex((url) => !/country=(it|se)/.test(url))).toBe(8);
  expect(server.requests.at(-1).headers['user-agent']).toMatch(/^gridlake\/\d/);
  expect(await zones()).toMatchObject(
    ['IT', 'SE'].map((zone) => ({
      zone,
      years: [2022, 2023],
      missingHours: 0,
      basis: expect.stringMatching(/^consumption/),
    })),
  );
  expect(existsSync(join(folder, 'lake-sample'))).toBe(false);
  expect(report()).toContain('Energy-Charts.info');
  expect(report()).not.toContain('These figures are of production');
  expect(report()).not.toContain('Electricity Maps');

  server.requests.length = 0;
  await succeeds(npm('start'));
  expect(server.requests.filter(({ url }) => !url.includes('country='))).toEqual([]);
  expect(Math.min(...starts())).toBeGreaterThan(now - 10 * DAY);
  expect(starts().length).toBeGreaterThanOrEqual(2);
});

test("a zone's name is a source, and a folder of that name wins", async () => {
  const { call, zones } = await project({ 'FR/hours.csv': twoHours('JP', 200) }, { authorities: ['CISO'] });
  await succeeds(call('ingest at:2024-03-14 GB:2024-03-14 US-CAL-CISO:2024-03-14 FR'));
  expect(
    (await zones()).map(({ zone, publisher, basis }) => [zone, publisher, basis.split(/\W/)[0]]),
  ).toEqual([
    ['AT', 'Energy-Charts', 'consumption'],
    ['GB', 'NESO', 'its'],
    ['JP', 'Electricity Maps', 'consumption'],
    ['US-CAL-CISO', 'EIA', 'production'],
  ]);
  expect((await call('ingest BR')).stderr).toContain('no open feed has the zone BR');
  expect((await call('ingest my-data')).stderr).not.toContain('feed');
});

test('a first run of ten zones ends with a few lines, and says where the rest is', async () => {
  const megawatts = ({ series, time }) => (series === 'Fossil gas' && time % DAY === 0 ? null : undefined);
  const { call } = await project({}, { megawatts });
  const zones = 'AT BE CH DE DK FI FR IT NO SE'.split(' ').map((zone) => `${zone}:2024-03-01..2024-03-03`);
  const { stdout, stderr } = await succeeds(call(`run ${zones.join(' ')}`));
  const lines = `${stderr}${stdout}`.split('\n').filter((line) => line && !/: \d+ of \d+/.test(line));
  expect(lines.length).toBeLessThan(10);
  expect(stderr).toMatch(/^Hours left blank: AT 3, BE 3,/m);
  expect(readFileSync(/ are in (\S+)/.exec(stderr)[1], 'utf8')).toContain(
    'SE: left blank, as "Fossil gas" is null',
  );
});

test('what a first run could not get, the next one does', async () => {
  const failSweden = (request, response) =>
    request.url.includes('country=se') && answering(403)(request, response);
  const { call, server, zones, lake } = await project({}, { now, intercept: failSweden });
  const { stdout, stderr } = await succeeds(call('run'));
  expect(stdout).toMatch(/Left out.*\n +SE /);
  expect(stderr).toContain('The power plants are left out');
  server.intercept = servePlants;
  await succeeds(call('run'));
  expect([(await zones()).map(({ zone }) => zone), (await status({ lake })).plants]).toEqual([
    ['IT', 'SE'],
    5,
  ]);
});

test('a 429 is waited out, and a long Retry-After is kept to by the next command too', async () => {
  const { call, server } = await project();
  const times = [];
  server.intercept = (request, response) =>
    times.push(Date.now()) === 1 && answering(429, { 'retry-after': '1' })(request, response);
  expect((await succeeds(call(`ingest ${A_DAY}`))).stdout).toContain('24 hours added');
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(1000);

  server.intercept = answering(429, { 'retry-after': '3600' });
  expect(await call(`ingest ${A_DAY}`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('asks to wait 3600 s'),
  });
  expect(await call(`ingest ${A_DAY}`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('has asked to wait'),
  });
  // Four are of the first command's day ahead.
  expect([server.gridUrls().length, server.requests.length]).toEqual([3, 7]);
});

test.each([
  ['is down', answering(503), '503'],
  ['has changed shape', answering(200, {}, '{"series":[]}'), 'production:DE'],
  ['sends a page', answering(200, {}, '<!doctype html><html></html>'), 'a web page'],
])('a feed that %s is an error, and the lake stays as it was', async (_, intercept, message) => {
  const { call, server, lake } = await project();
  await succeeds(call(`ingest ${A_DAY}`));
  const before = folderState(lake);
  server.intercept = intercept;
  const { code, stderr } = await call('run --or-sample');
  expect([code, folderState(lake)]).toEqual([1, before]);
  expect(stderr).toContain(message);
  expect(stderr).toContain('Fix: ');
});

test('a range without data is a notice', async () => {
  const { call, lake } = await project({}, { intercept: answering(404, {}, 'no content available') });
  expect((await succeeds(call(`ingest ${A_DAY}`))).stderr).toContain('there is no data for 2024-03-14');
  expect(existsSync(lake)).toBe(false);
});

test('a long fetch goes newest first, holds no lock while it waits, and goes on after Ctrl-C', async () => {
  const { call, server, folder, env, lake, starts, zones } = await project({ 'it.csv': twoHours('IT', 200) });
  server.intercept = () => server.requests.length === 3;
  const source = 'production:AT:2021-01-01..2023-12-30';
  const { child, ended } = start(process.execPath, [MAIN, 'ingest', source], { cwd: folder, env });
  await vi.waitFor(() => expect(server.requests).toHaveLength(3), 60_000);
  expect(readdirSync(lake).filter((name) => name.startsWith('_lock'))).toEqual([]);
  child.kill('SIGINT');
  expect((await ended).stderr).toMatch(/Fetching: 0 of 3, production:AT:2022-12-31/);
  expect((await zones())[0].first).toEqual(new Date('2021-12-31T23:00Z'));

  await succeeds(call(`ingest ${source}`));
  expect(starts().slice(3)).toEqual(starts().slice(2, 3));
  expect(await zones()).toMatchObject([{ years: [2021, 2022, 2023], missingHours: 0 }]);
});

test('a zone has one basis, and --as stores the second beside it', async () => {
  const { call, server, lake, folder } = await project({
    'de.csv': twoHours('DE', 200),
    'it.csv': twoHours('IT', 100),
  });
  await succeeds(call('ingest de.csv'));
  const { code, stderr } = await call(`ingest ${A_DAY}`);
  expect([code, server.requests]).toEqual([1, []]);
  expect(stderr).toMatch(/--lake.*--as DE-OPEN/);

  await succeeds(call(`run ${A_DAY} --as de-open`));
  expect(await query('zones', { lake })).toMatchObject([
    { zone: 'DE', publisher: 'Electricity Maps', basis: expect.stringContaining('consumption') },
    {
      zone: 'DE-OPEN',
      name: 'Germany',
      country_code: 'DE',
      time_zone: 'Europe/Berlin',
      publisher: 'Energy-Charts',
      licence: 'CC BY 4.0',
      first: new Date('2024-03-14T00:00Z'),
      last: new Date('2024-03-14T23:00Z'),
    },
  ]);
  expect(readFileSync(join(folder, 'results/zones.csv'), 'utf8')).toMatch(
    /^zone,name,country_code,time_zone,publisher,basis,licence,first,last\n/,
  );
  for (const line of [
    'status',
    'cleanest --zone DE-OPEN',
    'query query1 --zone DE-OPEN',
    'sql FROM"zones"',
  ]) {
    const { stdout, stderr } = await succeeds(call(line));
    expect(stdout + stderr).toMatch(
      /Basis (of DE: Electricity Maps; )?of DE-OPEN: Energy-Charts, production.*\nCredit: (.*ODbL.* \| )?Energy-Charts.info/,
    );
  }
  expect((await call('ingest de.csv --as DE-OPEN')).stderr).toContain('a zone has one basis');
  expect((await call('ingest production:IT:2024 --as DE-OPEN')).stderr).toContain('another grid');
  expect((await call('ingest de.csv it.csv --as DE-X')).code).toBe(2);
  expect((await call('ingest . --as DE-X')).stderr).toContain('--as names one zone');

  await succeeds(call('ingest lake/electricity/csv --lake copy'));
  expect(await query('zones', { lake: join(folder, 'copy') })).toEqual(await query('zones', { lake }));
});

test('a feed can stand in the config', async () => {
  const { call, folder } = await project({
    'gridlake.config.json': JSON.stringify({ sources: ['neso:GB:2024-03-14'] }),
  });
  expect((await succeeds(call('run'))).stdout).toContain('Read neso:GB: 24 hours added');
  expect(readFileSync(join(folder, 'results/zones.csv'), 'utf8')).toMatch(/^zone,name,.*\nGB,/);
  expect((await call('cleanest --zone GB --factor lifecycle')).stderr).toContain('no life-cycle intensity');
});

test("EIA's file is fetched once for all its zones, and again only when it has changed", async () => {
  const { call, server } = await project({}, { authorities: ['CISO', 'ERCO'] });
  const line = 'ingest eia:US-CAL-CISO:2024-03-14 eia:US-TEX-ERCO:2024-03-14';
  expect((await succeeds(call(line))).stdout).toContain('48 hours added');
  expect((await succeeds(call(line))).stdout).toContain('nothing new');
  expect(server.requests.map(({ url, headers }) => [url, 'if-modified-since' in headers])).toEqual([
    ['/EIA930_BALANCE_2024_Jan_Jun.csv', false],
    ['/EIA930_BALANCE_2024_Jan_Jun.csv', true],
  ]);
});

test('schedule fills the starters back to 2021, publishing as it goes, and then rests', async () => {
  const { folder, env, server, zones } = await project({}, { now, intercept: servePlants });
  const { events, until, stop } = startScheduler(folder, ['--cron', '* * * * * *'], env);
  await vi.waitFor(() => expect(events('run_finished').at(-1)?.ingest.hoursAdded).toBe(0), 110_000);
  expect(events('run_finished').filter(({ ingest }) => ingest.hoursAdded > 0).length).toBeGreaterThan(1);
  expect(await zones()).toMatchObject([0, 1].map(() => ({ first: new Date('2021-01-01'), missingHours: 0 })));
  const asked = server.requests.length;
  await until('run_finished', events('run_finished').length + 1);
  expect(server.requests).toHaveLength(asked);
  await stop();
});

test('under schedule, the other sources go in when a feed is down', async () => {
  const intercept = (request, response) =>
    request.url.startsWith('/intensity') && answering(500)(request, response);
  const { folder, env, zones } = await project({ 'it.csv': twoHours('IT', 200) }, { intercept });
  const { events, until } = startScheduler(
    folder,
    ['neso:GB', A_DAY, 'it.csv', '--cron', NEW_YEAR_ONLY],
    env,
  );
  await until('run_finished');
  expect(events('source_failed')).toMatchObject([
    { source: 'neso:GB', error: expect.stringContaining('500') },
  ]);
  expect((await zones()).map(({ zone }) => zone)).toEqual(['DE', 'IT']);
});

test('check:feeds asks each publisher, and fails if one does', async () => {
  const { npm, server } = await project();
  const { stdout } = await succeeds(npm('check-feeds'));
  expect(stdout.match(/^\S+: \d+ hours/gm)).toHaveLength(4);
  expect(server.requests.filter(({ url }) => url.startsWith('/price?bzn=DE-LU'))).toHaveLength(1);
  const countries = server.requests.flatMap(({ url }) => /country=(\w+)/.exec(url)?.[1] ?? []);
  expect(countries.join(' ')).toBe('it it al at at ch ch it it it de de de');
  server.intercept = (request, response) =>
    request.url.includes('country=ch') && answering(403)(request, response);
  expect((await npm('check-feeds')).code).toBe(1);
  server.intercept = answering(200, {}, '{}');
  expect((await npm('check-feeds')).code).toBe(1);
});

describeWithRealData('on the recorded answers', () => {
  test('a German week gives every result and the report', async () => {
    const { call, lake, report } = await project({}, { recordings: true });
    await succeeds(call('run energy-charts:DE:2024-01-01..2024-01-07'));
    const near = (value) => expect.closeTo(value, 5);
    expect(await query('query1', { lake })).toMatchObject([
      {
        hours: 167,
        avg_carbon_intensity: near(265.183243),
        min_carbon_intensity: near(115.172699),
        max_carbon_intensity: near(491.020081),
        avg_cfe: near(67.878398),
      },
    ]);
    expect(report()).toContain('167 hourly values');
  });

  test('NESO and EIA give their hours', async () => {
    const { call, zones } = await project({}, { recordings: true });
    await succeeds(call('ingest neso:GB:2020-01-01..2020-01-01 eia:US-CAL-CISO:2026-11-24..2026-11-26'));
    expect(await zones()).toMatchObject([{ hours: 24 }, { hours: 6, first: new Date('2026-11-24T23:00Z') }]);
    const { stdout } = await succeeds(call('sql --output json FROM"electricity"'));
    expect(JSON.parse(stdout)[0]).toMatchObject({
      carbon_intensity: 181.5,
      carbon_intensity_lifecycle: null,
      cfe: null,
    });
  });

  test("a publisher's revision revises the lake", async () => {
    const recorded = (name) =>
      answering(200, {}, readFileSync(realData('data/feeds/energy-charts', `public_power_de_${name}.json`)));
    const { call, server } = await project({}, { intercept: recorded('2025-12-03_earlier') });
    await succeeds(call('ingest production:DE:2025-12-03'));
    server.intercept = recorded('2025-12-03');
    expect((await succeeds(call('ingest production:DE:2025-12-03'))).stdout).toContain(': 23 hours revised');
  });
});
