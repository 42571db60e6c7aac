import { expect, test } from 'vitest';
import { column, deployed, g, IT, NONE, SE, TWO_ZONES_AND_PLANTS } from './dashboards.ts';

const { makeUsers, reader, panels } = deployed(TWO_ZONES_AND_PLANTS);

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
  const [, forecast, best, carbon, cfe, latest, credit] = Object.values(await panels('now'));
  expect(forecast).toMatch(/^No zone has a forecast/);
  expect(best).toEqual([
    ['Zone', 'Advice'],
    ...[IT, SE].map((zone) => [zone, expect.stringMatching(/^No recent hours/)]),
  ]);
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
