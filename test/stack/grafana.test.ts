import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { runComparison } from '../../dist/services/formats/run-comparison.js';
import { restore, run } from '../../dist/services/index.js';
import { publishRun, withMongo } from '../../dist/services/publish/mongo/mongo.js';
import { publishCollections } from '../../dist/services/publish/publish.js';
import { TIMINGS_COLUMNS, TIMINGS_NAME } from '../../dist/services/report/timings.js';
import { feedServer } from '../support/feed-servers.ts';
import { tempFolder } from '../support/folders.ts';
import { gridlake, ROOT, start, succeeds } from '../support/gridlake.ts';
import { hourlyCsv, hoursFrom, plantsCsv, twoHours } from '../support/inputs.ts';
import { newDeployment } from './deployment.ts';

const HOUR_MS = 3_600_000;
const [IT, SE] = ['Italy (IT)', 'Sweden (SE)'];
const [italy, sweden] = [{ country: 'Italy' }, { country: 'Sweden' }];
const NONE = 'No figure';
const g = (value) => `${value.toFixed(1)} gCO₂eq/kWh`;
const column = (table, label) => table.slice(1).map((row) => row[table[0].indexOf(label)]);

function deployed(files) {
  const deployment = newDeployment();
  const folder = tempFolder(files);
  const options = {
    sources: [join(folder, 'in')],
    lake: join(folder, 'lake'),
    out: join(folder, 'results'),
    mongo: deployment.mongo,
    mirror: 'http://127.0.0.1:1',
  };
  beforeAll(async () => {
    await deployment.makeUsers();
    await run(options);
  }, 120_000);
  return { ...deployment, folder, options };
}

describe('two zones and some plants', () => {
  const { folder, options, mongo, makeUsers, reader, panels, alerts } = deployed({
    'in/hours.csv': hourlyCsv([
      ['2023-01-10 00:00:00', 'IT', 300, 30, italy],
      ['2023-01-10 01:00:00', 'IT', 400, 20, { ...italy, estimated: true }],
      ['2023-06-10 00:00:00', 'IT', 200, 70, italy],
      ['2024-02-10 01:00:00', 'IT', 100, 80, italy],
      ['2024-02-10 00:00:00', 'SE', 10, 99, sweden],
      ['2024-02-10 01:00:00', 'SE', 30, 97, sweden],
    ]),
    'in/plants.csv': plantsCsv([
      ['ITA', 'Italy', 'Gas', 30_000, 900],
      ['ITA', 'Italy', 'Solar', 10_000, 100],
      ['SWE', 'Sweden', 'Hydro', 500, 1_234_567],
      ['KOS', 'Kosovo', 'Coal', 600, null],
    ]),
  });

  test("Grafana's user can only read, also after a restart", async () => {
    await makeUsers();
    const years = reader.collection('query1_yearly');
    expect(await years.countDocuments()).toBe(3);
    for (const write of [
      () => years.insertOne({}),
      () => years.drop(),
      () => years.aggregate([{ $out: 'copy' }]).toArray(),
      () => reader.client.db('admin').collection('system.users').findOne(),
    ])
      await expect(write()).rejects.toMatchObject({ codeName: 'Unauthorized' });
  });

  test('Query 1 and coverage', async () => {
    const range = ['Zone', 'Year', 'Lowest', 'Mean', 'Highest'];
    expect(await panels('yearly')).toEqual({
      Data: [['origin'], [expect.stringMatching(/^Real data/)]],
      'Mean carbon intensity': [
        ['Year', IT, SE],
        ['2023', '300.0 gCO₂eq/kWh', NONE],
        ['2024', g(100), g(20)],
      ],
      'Mean carbon-free energy': [
        ['Year', IT, SE],
        ['2023', '40.0%', NONE],
        ['2024', '80.0%', '98.0%'],
      ],
      'Range of hourly carbon intensity': [
        range,
        [IT, '2023', g(200), g(300), g(400)],
        [IT, '2024', g(100), g(100), g(100)],
        [SE, '2024', g(10), g(20), g(30)],
      ],
      'Range of hourly carbon-free energy': [
        range,
        [IT, '2023', '20.0%', '40.0%', '70.0%'],
        [IT, '2024', '80.0%', '80.0%', '80.0%'],
        [SE, '2024', '97.0%', '98.0%', '99.0%'],
      ],
      Coverage: [
        [
          'Zone',
          'Year',
          'Hours expected',
          'Hours present',
          'Hours estimated',
          'Estimated, of those present',
          'Longest gap, in hours',
        ],
        [IT, '2023', '8,760', '3', '1', '33.3%', '4,919'],
        [IT, '2024', '8,784', '1', '0', '0.0%', '7,822'],
        [SE, '2024', '8,784', '2', '0', '0.0%', '7,822'],
      ],
    });
  });

  test('Query 2, for one zone', async () => {
    const got = await panels('monthly', { zones: ['IT'] });
    expect(got['Monthly carbon intensity']).toEqual([
      ['Month', IT],
      ['2023-01', g(350)],
      ['2023-06', g(200)],
      ['2024-02', g(100)],
    ]);
    expect(column(got['Monthly carbon-free energy'], IT)).toEqual(['25.0%', '70.0%', '80.0%']);
    expect(got['Highest carbon intensity'].slice(0, 2)).toEqual([
      ['Zone', 'Rank', 'Month', 'Carbon intensity', 'Carbon-free energy'],
      [IT, '1', '2023-01', g(350), '25.0%'],
    ]);
    const dirtiestFirst = ['2023-01', '2023-06', '2024-02'];
    for (const title of ['Highest carbon intensity', 'Lowest carbon-free energy'])
      expect(column(got[title], 'Month')).toEqual(dirtiestFirst);
    for (const title of ['Lowest carbon intensity', 'Highest carbon-free energy'])
      expect(column(got[title], 'Month')).toEqual(dirtiestFirst.toReversed());
  });

  test('the daily profile and its percentiles', async () => {
    const [, carbon, cfe, carbonSpread, cfeSpread] = Object.values(await panels('daily'));
    expect(carbon).toEqual([
      ['Hour (UTC)', IT, SE],
      ['0.0 h', g(250), g(10)],
      ['1.0 h', g(250), g(30)],
    ]);
    expect(column(cfe, SE)).toEqual(['99.0%', '97.0%']);
    expect(carbonSpread).toEqual([
      ['Zone', 'Lowest', '25th percentile', 'Median', '75th percentile', 'Highest'],
      [IT, ...Array(5).fill(g(250))],
      [SE, ...[10, 15, 20, 25, 30].map(g)],
    ]);
    expect(cfeSpread[2]).toEqual([SE, '97.0%', '97.5%', '98.0%', '98.5%', '99.0%']);
  });

  test('power plants', async () => {
    const got = await panels('plants');
    expect(got['Estimated generation in a year (GWh), top 15'].slice(1)).toEqual([
      ['Sweden', '1,234,567'],
      ['Italy', '1,000'],
      ['Kosovo', NONE],
    ]);
    expect(got.Countries).toEqual([
      ['Country', 'Plants', 'Capacity (MW)', 'Estimated generation (GWh)', 'Plants with an estimate'],
      ['Sweden', '1', '500', '1,234,567', '1'],
      ['Italy', '2', '40,000', '1,000', '2'],
      ['Kosovo', '1', '600', NONE, '0'],
    ]);
    expect(got['Fossil capacity and carbon intensity'].slice(1)).toEqual([
      ['Italy', '2023', '75.0%', g(300), '40.0%'],
      ['Italy', '2024', '75.0%', g(100), '80.0%'],
      ['Sweden', '2024', '0.0%', g(20), '98.0%'],
    ]);
    const chosen = await panels('plants', { countries: ['IT', 'SE'] });
    expect(chosen['Capacity by fuel (MW)'].slice(1)).toEqual([
      ['Gas', '30,000'],
      ['Solar', '10,000'],
      ['Hydro', '500'],
    ]);
  });

  test('Now shows the last week of old files, with their age and credit', async () => {
    const [, carbon, cfe, latest, credit] = Object.values(await panels('now'));
    expect(carbon).toEqual([
      ['Hour (UTC)', SE, IT],
      ['10 Feb 2024 00:00', g(10), NONE],
      ['10 Feb 2024 01:00', g(30), g(100)],
    ]);
    expect(column(cfe, SE)).toEqual(['99.0%', '97.0%']);
    const age = expect.stringMatching(/^\d+\.\d years$/);
    expect(latest).toEqual([
      ['Zone', 'Carbon intensity', 'Carbon-free energy', 'Hour (UTC)', 'Age'],
      [IT, g(100), '80.0%', '10 Feb 2024 01:00', age],
      [SE, g(30), '97.0%', '10 Feb 2024 01:00', age],
    ]);
    expect(credit[1]).toEqual([
      IT,
      'Electricity Maps, consumption, with imports traced',
      expect.stringContaining('Open Database License'),
      '',
    ]);
  });

  test('the formats, with a second engine beside the first', async () => {
    expect((await panels('pipeline'))['Size by format']).toMatch(/^Not measured/);
    const { timings } = await runComparison({ ...options, runs: 1 });
    const rows = [
      ...timings.map((timing) => ({ ...timing, engine: 'spark', total_median_ms: 1500 })),
      ...timings,
    ];
    await publishCollections(mongo, [{ name: TIMINGS_NAME, columns: TIMINGS_COLUMNS, rows, sha256: '' }], {
      generated: false,
      force: true,
    });
    const got = await panels('pipeline');
    const medians = got['Median time by format'];
    expect(medians[0].toSorted()).toEqual(['Case', 'avro', 'csv', 'parquet']);
    // Two engines, two queries and two variants.
    expect(column(medians, 'Case').map((name) => name.split(',')[0])).toEqual([
      ...Array(4).fill('spark'),
      ...Array(4).fill(timings[0].engine),
    ]);
    expect(medians[1].slice(1)).toEqual(['1.50 s', '1.50 s', '1.50 s']);
    expect(got['Load and execution'][0]).toEqual([
      'Case',
      'Format',
      'Load',
      'Execution',
      'Total',
      'Timed runs',
    ]);
    expect(column(got['Load and execution'], 'Timed runs')).toEqual(Array(24).fill('1'));
    const size = (zone) => statSync(join(folder, `lake/electricity/parquet/${zone}.parquet`)).size;
    expect(got['Size by format']).toContainEqual([
      'parquet',
      `${((size('IT') + size('SE')) / 1000).toFixed(2)} kB`,
    ]);
    expect(column((await panels('now'))['Basis and credit'], 'Zone')).toEqual([IT, SE]);
  });

  test('runs that succeed, leave a file out and fail', async () => {
    const lastRun = async () => [
      (await panels('pipeline'))['Last run'][1][0],
      (await alerts())['The last run failed'],
    ];
    expect(await lastRun()).toEqual(['Succeeded', [{ failed: 0 }]]);
    writeFileSync(join(folder, 'in/bad.csv'), hourlyCsv([['no time', 'FR', 1, 1]]));
    await run({ ...options, skipBad: true });
    expect(await lastRun()).toEqual(['Succeeded, but left something out: see below', [{ failed: 0 }]]);
    const failed = {
      start: new Date().toISOString(),
      seconds: 2.5,
      rows: 0,
      outcome: 'failed',
      error: 'no disk',
    };
    await withMongo(mongo, (database) => publishRun(database, failed));
    expect(await lastRun()).toEqual(['Failed: see the error below', [{ failed: 1 }]]);

    const got = await panels('pipeline');
    const time = failed.start.slice(0, 19).replace('T', ' ');
    expect(got['Last 50 runs'].slice(0, 2)).toEqual([
      ['Start', 'Outcome', 'Duration', 'Rows ingested', 'Error', 'Left out'],
      [time, 'failed', '2.5 s', '0', 'no disk', ''],
    ]);
    expect(column(got['Last 50 runs'], 'Left out')).toEqual(['', expect.stringContaining('bad.csv'), '']);
    expect(got['Duration of runs'][0]).toEqual(['Date', 'ok', 'failed']);
    expect(got['Duration of runs'].at(-1)).toEqual([time, NONE, '2.5 s']);
  });
});

describe('seven live zones', () => {
  const thisHour = Math.floor(Date.now() / HOUR_MS) * HOUR_MS;
  const ago = (hours) => new Date(thisHour - hours * HOUR_MS).toISOString();
  const ZONES = ['AT', 'BE', 'DE', 'FR', 'IT', 'IT-NO', 'US'];
  const { folder, options, mongo, reader, panels, alerts } = deployed({
    'in/hours.csv': hourlyCsv([
      ...ZONES.slice(0, 5).flatMap((zone) => hoursFrom(ago(202), 200, zone, 100)),
      ...['IT-NO', 'US'].flatMap((zone) => hoursFrom(ago(229), 200, zone, 300)),
    ]),
  });
  const weeks = () => reader.collection('recent_hours').find().sort({ _id: 1 }).toArray();

  test('a dashboard opens on five zones, and can show any', async () => {
    const shown = async (zones) =>
      (await panels('yearly', zones && { zones }))['Mean carbon intensity'][0].slice(1);
    const labels = ZONES.map((zone) => `Land ${zone.slice(0, 2)} (${zone})`);
    expect(await shown()).toEqual(labels.slice(0, 5));
    expect(await shown(['$__all'])).toEqual(labels);
    expect(await shown(['US'])).toEqual(['Land US (US)']);
    expect(Object.values(await panels('plants'))[1]).toMatch(/^No power plants yet/);
  });

  test('each zone has a week, and a new hour moves only its own', async () => {
    const before = await weeks();
    expect(before.map(({ hours }) => hours.length)).toEqual(Array(7).fill(168));
    writeFileSync(
      join(folder, 'in/new.csv'),
      hourlyCsv([
        [ago(2), 'DE', 123, 45],
        [ago(1), 'DE', null, 45],
      ]),
    );
    await run({ ...options, live: true });
    const moved = (await weeks()).filter(({ stamp }, index) => stamp !== before[index].stamp);
    expect(moved.map(({ zone, hours }) => [zone, hours.length, hours[0].date.toISOString()])).toEqual([
      ['DE', 168, ago(168)],
    ]);
    const [, carbon, , latest] = Object.values(await panels('now'));
    expect(column(carbon, 'Land DE (DE)')).toEqual([...Array(166).fill(g(100)), g(123), NONE]);
    expect(latest).toHaveLength(8);
    expect(latest[3]).toEqual([
      'Land DE (DE)',
      g(123),
      '45.0%',
      expect.any(String),
      expect.stringMatching(/^[23]\.\d hours$/),
    ]);
  });

  test("a feed is stale after its publisher's usual delay, and a file never", async () => {
    expect((await alerts())['A feed is stale']).toEqual([]);
    const server = await feedServer();
    onTestFinished(server.close);
    await run({ ...options, sources: [`neso:GB:${ago(48).slice(0, 10)}..`], mirror: server.url });
    expect((await alerts())['A feed is stale']).toEqual([{ zone: 'GB', feed: 'neso:GB', stale: 0 }]);
    const feeds = {
      AT: 'energy-charts:AT',
      BE: 'energy-charts:BE',
      'IT-NO': 'energy-charts:IT',
      US: 'eia:US',
    };
    await withMongo(mongo, async (database) => {
      const zones = database.collection('recent_hours');
      for (const [_id, feed] of Object.entries(feeds)) await zones.updateOne({ _id }, { $set: { feed } });
      await zones.updateOne({ _id: 'BE' }, { $set: { latest: null } });
    });
    const stale = (await alerts())['A feed is stale'].map(({ zone, stale }) => `${zone} ${stale}`);
    expect(stale).toEqual(['AT 0', 'BE 1', 'GB 0', 'IT-NO 1', 'US 0']);
  });

  test('the week of a zone that is dropped or not asked for goes away', async () => {
    expect((await weeks()).map(({ zone }) => zone)).toContain('GB');
    await restore(1, { lake: options.lake });
    await run({ ...options, ingest: false });
    expect((await weeks()).map(({ zone }) => zone)).toEqual(ZONES);
    await run({ ...options, ingest: false, zones: ['DE'] });
    expect((await weeks()).map(({ zone }) => zone)).toEqual(['DE']);
  });
});

test('the format panels fill again when real data replaces the sample', async () => {
  const { mongo, makeUsers, reader, panels } = newDeployment();
  const cwd = tempFolder({ 'IT.csv': twoHours('IT', 200) });
  const env = { GRIDLAKE_MONGO: mongo, GRIDLAKE_MIRROR: 'http://127.0.0.1:1', GRIDLAKE_BENCH_RUNS: '1' };
  async function rowsMeasuredAfter(...args) {
    await succeeds(gridlake(cwd, ['run', ...args], env));
    await succeeds(
      start(process.execPath, [`${ROOT}dist/docker/first-bench.js`, '--once'], { cwd, env }).ended,
    );
    return reader.collection(TIMINGS_NAME).distinct('rows');
  }
  await makeUsers();
  await succeeds(gridlake(cwd, ['sample', 'sample', '--zones', '1']));

  expect(await rowsMeasuredAfter('sample', '--lake', 'lake-sample', '--out', 'results-sample')).toEqual([
    35_064,
  ]);
  expect(await rowsMeasuredAfter('IT.csv')).toEqual([2]);
  expect(column((await panels('pipeline'))['Load and execution'], 'Timed runs')).toHaveLength(12);
});
