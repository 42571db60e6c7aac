import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { folderState, tempFolder } from '../support/folders.ts';
import { gridlake, succeeds } from '../support/gridlake.ts';
import { CODE_AFTER_SIGTERM } from '../support/systems.ts';
import {
  ESTIMATED,
  fillLake,
  forecastFrom,
  GRID,
  HOLE,
  hoursBetween,
  NOW,
  startServer,
  timeOf,
} from './served.ts';

const folder = tempFolder({
  'job.js': "throw new Error('a file that no config names was run');",
});
const lake = join(folder, 'lake');
let server, before;

beforeAll(async () => {
  await fillLake(lake);
  before = folderState(folder);
  server = await startServer(folder);
});

const intensity = async (path) => (await server.get(`/v3/carbon-intensity/${path}`)).body;
const measured = (hour) => Math.round(GRID[hour] + 60);
const printed = async (...args) => (await succeeds(gridlake(folder, args))).stdout;

describe("Electricity Maps' routes", () => {
  test('latest is the hour under way, from the forecast, and says so', async () => {
    const [expected] = await forecastFrom(lake, NOW);
    expect(await intensity('latest?zone=DE')).toMatchObject({
      ...expected,
      zone: 'DE',
      emissionFactorType: 'lifecycle',
      isEstimated: true,
      estimationMethod: 'GRIDLAKE_FORECAST',
      flowTraced: true,
      credit: expect.stringContaining('Electricity Maps, Carbon Intensity Data'),
    });
  });

  test.each(['zoneKey=DE', 'countryCode=de', 'zone=Land+DE', 'zone=DE&lat=52&temporalGranularity=hourly'])(
    'both versions take %s',
    async (query) =>
      expect((await server.get(`/v4/carbon-intensity/latest?${query}`)).body).toEqual(
        await intensity('latest?zone=DE'),
      ),
  );

  test.each([
    ['', 24, 'lifecycle'],
    ['&horizonHours=6.0', 6, 'lifecycle'],
    ['&horizonHours=72&emissionFactorType=direct', 72, 'direct'],
  ])("the forecast is the command's with '%s'", async (query, hours, factor) => {
    const answer = await intensity(`forecast?zone=DE${query}`);
    expect(answer.forecast).toEqual(await forecastFrom(lake, NOW, { hours, factor }));
    expect(answer.emissionFactorType).toBe(factor);
  });

  test('history has 24 hours, with holes and the newest from the forecast', async () => {
    const expected = [];
    for (const hour of hoursBetween(NOW - 23, NOW + 1)) {
      const stored = { datetime: timeOf(hour), carbonIntensity: measured(hour) };
      if (HOLE.includes(hour) || hour >= NOW - 2) {
        const [point] = await forecastFrom(lake, hour, { hours: 1 });
        expected.push({ ...point, isEstimated: true, estimationMethod: 'GRIDLAKE_FORECAST' });
      } else if (hour === ESTIMATED)
        expected.push({ ...stored, isEstimated: true, estimationMethod: 'SOURCE_ESTIMATE' });
      else expected.push({ ...stored, isEstimated: false, estimationMethod: null });
    }
    expect((await intensity('history?zone=DE')).history).toMatchObject(expected);
    const range = `past-range?zone=DE&start=${timeOf(NOW - 23)}&end=${timeOf(NOW + 9)}`;
    // Those that wait together share one read.
    const ranges = await Promise.all(
      ['0', '0', '1', '0', '1'].map((flag) => intensity(`${range}&disableEstimations=${flag}`)),
    );
    expect(ranges.map(({ data }) => data.length)).toEqual([24, 24, 18, 24, 18]);
    expect(ranges[0].data).toMatchObject(expected);
    const { history } = await intensity('history?zone=DE&disableEstimations=True');
    expect(history).toMatchObject(expected.filter(({ isEstimated }) => !isEstimated));
    expect(await intensity('latest?zone=DE&disableEstimations=true')).toMatchObject(history.at(-1));
  });

  test.each([
    ['2024-01-02T00:00:00Z', '2024-01-02T02:00:00Z'],
    ['2024-01-02T00%3A00%3A00%2B00%3A00', '2024-01-02T02%3A00%3A00%2B00%3A00'],
    ['2024-01-02T01:20:00.1234567+01:00', '2024-01-01T20:30:00.0000000-05:00'],
  ])('a range from %s excludes its end', async (start, end) => {
    const { data } = await intensity(`past-range?zone=FR&start=${start}&end=${end}`);
    expect(data).toMatchObject(
      [24, 25].map((hour) => ({ datetime: timeOf(hour), carbonIntensity: measured(hour) })),
    );
  });

  test('a zone with no life-cycle figure answers with its direct one, and says so', async () => {
    const [expected] = await forecastFrom(lake, NOW, { zone: 'GB', factor: 'direct' });
    expect(await intensity('latest?zone=GB')).toMatchObject({ ...expected, emissionFactorType: 'direct' });
  });

  test('a zone too short to forecast still has its measured hours', async () => {
    expect((await intensity('history?zone=AT')).history.at(-1).datetime).toBe(timeOf(NOW - 3));
  });

  test('zones lists each with its credit', async () => {
    const { body } = await server.get('/v3/zones');
    expect(Object.keys(body)).toEqual(['AT', 'DE', 'FR', 'GB']);
    expect(body.DE).toMatchObject({ zoneName: 'Land DE', countryName: 'Germany', access: ['*'] });
    expect(body.GB.credit).toMatch(/supplied by the lake's owner/);
  });
});

describe('the routes that mirror commands', () => {
  const at = timeOf(NOW);

  test('when', async () => {
    const flags = [
      'when',
      '--zone',
      'DE',
      '--hours',
      '2.5',
      '--before',
      '18:00',
      '--tz',
      'Europe/Rome',
      '--kw',
      '11',
      '--at',
      at,
    ];
    const path = `/api/when?zone=DE&hours=2.5&before=18:00&tz=Europe/Rome&kw=11&at=${at}`;
    const { body } = await server.get(path);
    expect(body.rows).toEqual(JSON.parse(await printed(...flags, '--output', 'json')));
    expect(body.basis).toContainEqual(expect.stringMatching(/^Credit: Electricity Maps/));
    expect((await server.get(`${path}&output=csv`)).body).toBe(await printed(...flags, '--output', 'csv'));
  });

  test('when, for several zones and whatever happens', async () => {
    const { body } = await server.get(`/api/when?zone=FR&zone=DE&orNow=true&at=${at}`);
    const flags = ['when', '--zone', 'FR', '--zone', 'DE', '--or-now', '--at', at, '--output', 'json'];
    expect(body.rows).toEqual(JSON.parse(await printed(...flags)));
    expect(body.warnings).toContainEqual(expect.stringMatching(/^FR: There is no advice.*48 hours$/));
  });

  test('a result, by zone and period', async () => {
    const flags = ['query', 'query2_monthly', '--zone', 'DE', '--zone', 'GB', '--from', '2024-02'];
    const path = '/api/results/query2_monthly?zone=DE&zone=gb&from=2024-02';
    const { body } = await server.get(path);
    expect(body.rows).toEqual(JSON.parse(await printed(...flags, '--output', 'json')));
    expect(body.rows).toHaveLength(2);
    const csv = await server.get(path, { headers: { accept: 'text/csv' } });
    expect(csv.body).toBe(await printed(...flags, '--output', 'csv'));
    expect(JSON.parse(csv.headers.get('gridlake-basis'))).toEqual(body.basis);
    expect(JSON.parse(csv.headers.get('gridlake-warnings'))).toEqual([
      expect.stringMatching(/incomplete in DE .*2024.*GB/),
      expect.stringMatching(/different bases/),
    ]);
  });

  test('the report needs no run', async () => {
    expect((await server.get('/')).body).toMatch(/4 zones · 2024 · .* lake version 2/);
  });
});

test('/metrics leaves out the intensity of a zone that has no current one', async () => {
  const { body } = await server.get('/metrics');
  const [{ carbonIntensity }] = await forecastFrom(lake, NOW);
  expect(body.match(/^grid_intensity_carbon_average.*/gm)).toEqual([
    expect.stringMatching(new RegExp(`location="DE".*is_estimated="true".* ${carbonIntensity}$`)),
    expect.stringMatching(/location="GB".*emission_factor_type="direct"/),
  ]);
  const ageHours = Number(/age_seconds{location="FR"} (\d+)/.exec(body)[1]) / 3600;
  expect(Math.floor(ageHours)).toBe(74);
  expect((await server.get('/health')).body).toEqual({ status: 'ok', lakeVersion: 2 });
});

const CI = '/v3/carbon-intensity';
test.each([
  [`${CI}/latest?zone=FR`, 503, /newest hour of FR.*3 days old/],
  [`${CI}/latest?zone=FR&disableEstimations=true`, 503, /newest hour of FR/],
  [`${CI}/history?zone=FR`, 503, /newest hour of FR/],
  [`${CI}/forecast?zone=FR`, 503, /newest hour of FR/],
  [`${CI}/past-range?zone=FR&start=${timeOf(NOW - 99)}&end=${timeOf(NOW + 1)}`, 503, /newest hour of FR/],
  [`/api/when?zone=FR&at=${timeOf(NOW)}`, 503, /newest hour of FR/],
  [`${CI}/latest?zone=AT`, 503, /too little history/],
  [`${CI}/latest?zone=XX`, 404, /no zone "XX". Use one of AT, DE, FR, GB/],
  [`${CI}/latest?lat=52&lon=13`, 400, /Coordinates are not looked up/],
  [`${CI}/latest?zone=DE&zoneKey=FR`, 400, /name one zone/],
  [`${CI}/latest?zone=DE&zone=FR`, 400, /given too often/],
  [`${CI}/latest?zone=DE&emissionFactorType=marginal`, 400, /"marginal".*lifecycle/],
  [`${CI}/history?zone=DE&temporalGranularity=15_minutes`, 400, /hourly/],
  [`${CI}/forecast?zone=DE&horizonHours=97`, 400, /96/],
  [`${CI}/forecast?zone=DE&horizonHours=`, 400, /horizonHours cannot be ""/],
  [`${CI}/past-range?zone=DE&start=2024-01-01`, 400, /end is missing/],
  [`${CI}/past-range?zone=DE&start=2024-02-30&end=2024-03-02`, 400, /start "2024-02-30" is not a time/],
  [`${CI}/past-range?zone=DE&start=2024-01-02&end=2024-01-01`, 400, /after start/],
  [`${CI}/past-range?zone=DE&start=2024-01-01&end=2024-02-02`, 400, /at most 31 days/],
  [`${CI}/past-range?zone=DE&start=1960-01-01&end=1960-01-02`, 404, /no hour in that range/],
  [`${CI}/past-range?zone=DE&start=2030-01-01&end=2030-01-02`, 404, /has not begun/],
  ['/api/when', 400, /zone is missing/],
  ['/api/when?zone=DE&befor=07:00', 400, /no parameter befor/],
  ['/api/when?zone=DE&backtest=2024', 400, /no parameter backtest/],
  ['/api/when?zone=DE&before=', 400, /before "" is not a time/],
  [
    `/api/when?zone=DE&hours=5&at=${timeOf(NOW)}&before=${timeOf(NOW + 2)}`,
    400,
    /cannot end before.*fewer hours/,
  ],
  ['/api/results/job.js', 404, /no such result/],
  ['/api/results/.%2Fjob.js', 404, /no such result/],
  ['/api/results/plants_by_fuel', 404, /no plants data/],
  ['/api/results/query1?from=soon', 400, /from "soon" is not a year/],
  ['/api/results/query1?lake=elsewhere', 400, /no parameter lake/],
  ['/api/sql', 404, /no such route/],
  ['/%zz', 400, /malformed/],
])('%s is refused with %i', async (path, code, cause) => {
  const { status, body } = await server.get(path);
  expect({ status, ...body }).toMatchObject({ code, error: expect.stringMatching(cause) });
  expect(status).toBe(code);
});

test('of too many questions at once, the last are told to ask again', async () => {
  const asked = Array.from({ length: 200 }, (_, year) =>
    server.get(`/api/results/zones?from=${1800 + year}`),
  );
  expect(new Set((await Promise.all(asked)).map(({ status }) => status))).toEqual(new Set([200, 429]));
});

test('it has written nothing, logged no failure, and stops when told to', async () => {
  expect((await server.stop()).code).toBe(CODE_AFTER_SIGTERM);
  expect(folderState(folder)).toEqual(before);
  expect(server.log().map(({ event }) => event)).toEqual(['serving']);
});
