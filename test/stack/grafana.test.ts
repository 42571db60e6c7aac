import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { succeeds } from '../support/gridlake.ts';
import { hourlyCsv, SOME_PLANTS } from '../support/inputs.ts';
import { dashboard, newDeployment } from './deployment.ts';

const { folder, data, startService, reader, panels } = newDeployment();

const HOURS = hourlyCsv([
  ['2023-01-10 00:00:00', 'IT', 300, 30],
  ['2023-01-10 01:00:00', 'IT', 400, 20, { estimated: true }],
  ['2023-06-10 00:00:00', 'IT', 200, 70],
  ['2024-02-10 01:00:00', 'IT', 100, 80],
  ['2024-02-10 00:00:00', 'SE', 10, 99],
  ['2024-02-10 01:00:00', 'SE', 30, 97],
]);

beforeAll(async () => {
  writeFileSync(join(data, 'hours.csv'), HOURS);
  writeFileSync(join(data, 'plants.csv'), SOME_PLANTS);
  // The second time finds the users there, as after a restart.
  await succeeds(startService('mongo-users').ended);
  await succeeds(startService('mongo-users').ended);
  for (const args of [
    ['run', data],
    ['bench', '--runs=1'],
  ])
    await succeeds(startService('first-bench', ['gridlake', ...args, '--lake=lake']).ended);
});

/** The fields that a panel's options, transformations and overrides name. */
function fieldsUsedBy({ options, transformations = [], fieldConfig }) {
  return [
    options?.xField,
    options?.reduceOptions?.fields,
    ...transformations.flatMap(
      ({ options: { rowField, columnField, valueField, fields = [], indexByName = {} } }) => [
        rowField,
        columnField,
        valueField,
        ...fields,
        ...Object.keys(indexByName),
      ],
    ),
    ...fieldConfig.overrides
      .filter(({ matcher }) => matcher.id === 'byName')
      .map(({ matcher }) => matcher.options),
  ].filter(Boolean);
}

const cells = (rows, ...names) => rows.map((row) => names.map((name) => row[name]));

test("Grafana's user can only read", async () => {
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

test.each(['yearly', 'monthly', 'daily', 'plants', 'pipeline'])(
  'each panel of %s gets the fields that it uses',
  async (name) => {
    const answers = await panels(name);
    for (const panel of dashboard(name).panels) {
      const rows = answers[panel.title];
      expect(rows, panel.title).not.toEqual([]);
      expect(fieldsUsedBy(panel), panel.title).not.toEqual([]);
      for (const row of rows)
        expect(Object.keys(row), panel.title).toEqual(expect.arrayContaining(fieldsUsedBy(panel)));
      // The plugin refuses a field whose type changes, and a bar chart needs text to name its bars by.
      for (const field of Object.keys(rows[0]))
        expect(
          new Set(rows.flatMap((row) => (row[field] === null ? [] : typeof row[field]))).size,
          field,
        ).toBe(1);
      if (panel.type === 'barchart')
        expect(rows[0][panel.options.xField ?? panel.transformations[0].options.rowField]).toBeTypeOf(
          'string',
        );
    }
    expect(answers.Data).toEqual([{ origin: 'real' }]);
  },
);

test('Query 1 and coverage', async () => {
  const got = await panels('yearly');
  expect(cells(got['Mean carbon intensity'], 'year', 'zone', 'avg_carbon_intensity')).toEqual([
    ['2023', 'IT', 300],
    ['2024', 'IT', 100],
    ['2024', 'SE', 20],
  ]);
  expect(cells(got['Mean carbon-free energy'], 'avg_cfe').flat()).toEqual([40, 80, 98]);
  expect(
    cells(got['Range of hourly carbon intensity'], 'min_carbon_intensity', 'max_carbon_intensity'),
  ).toEqual([
    [200, 400],
    [100, 100],
    [10, 30],
  ]);
  expect(cells(got['Range of hourly carbon-free energy'], 'min_cfe', 'max_cfe')).toEqual([
    [20, 70],
    [80, 80],
    [97, 99],
  ]);
  expect(cells(got.Coverage, 'hours_expected', 'hours_present', 'hours_estimated', 'estimated_pct')).toEqual([
    [8760, 3, 1, 100 / 3],
    [8784, 1, 0, 0],
    [8784, 2, 0, 0],
  ]);
});

test('Query 2, for one zone', async () => {
  const got = await panels('monthly', { zones: ['IT'] });
  expect(cells(got['Monthly carbon intensity'], 'date', 'avg_carbon_intensity')).toEqual([
    [new Date('2023-01-01'), 350],
    [new Date('2023-06-01'), 200],
    [new Date('2024-02-01'), 100],
  ]);
  expect(cells(got['Monthly carbon-free energy'], 'avg_cfe').flat()).toEqual([25, 70, 80]);
  const dirtiestFirst = ['2023-01', '2023-06', '2024-02'];
  for (const title of ['Highest carbon intensity', 'Lowest carbon-free energy'])
    expect(cells(got[title], 'month').flat()).toEqual(dirtiestFirst);
  for (const title of ['Lowest carbon intensity', 'Highest carbon-free energy'])
    expect(cells(got[title], 'month').flat()).toEqual(dirtiestFirst.toReversed());
});

test('the daily profile', async () => {
  const [, carbon, cfe] = Object.values(await panels('daily'));
  expect(cells(carbon, 'hour', 'zone', 'avg_carbon_intensity')).toEqual([
    ['0:00', 'IT', 250],
    ['0:00', 'SE', 10],
    ['1:00', 'IT', 250],
    ['1:00', 'SE', 30],
  ]);
  expect(cells(cfe, 'avg_cfe').flat()).toEqual([50, 99, 50, 97]);
});

test('power plants', async () => {
  const got = await panels('plants');
  expect(cells(got['Estimated generation in a year, top 15'], 'country', 'estimated_generation_gwh')).toEqual(
    [
      ['Sweden', 2000],
      ['Italy', 1000],
      ['Kosovo', null],
    ],
  );
  expect(cells(got.Countries, 'plants', 'capacity_mw')).toEqual([
    [1, 500],
    [3, 400],
    [1, 600],
  ]);
  expect(cells(got['Fossil capacity and carbon intensity'], 'year', 'fossil_capacity_pct')).toEqual([
    ['2023', 75],
    ['2024', 75],
    ['2024', 0],
  ]);
  const chosen = await panels('plants', { countries: ['IT', 'SE'] });
  expect(cells(chosen['Capacity by fuel'], 'fuel', 'capacity_mw')).toEqual([
    ['Hydro', 500],
    ['Gas', 300],
    ['Solar', 100],
  ]);
});

test('pipeline health and formats', async () => {
  const got = await panels('pipeline');
  expect(got['Last run']).toEqual([{ outcome: 'ok' }]);
  expect(cells(got['Last 50 runs'], 'rows', 'error')).toEqual([[11, '']]);
  expect(got['Duration of runs']).toEqual([
    { date: expect.any(Date), outcome: 'ok', seconds: got['Last 50 runs'][0].seconds },
  ]);
  // Two queries, two variants and three formats.
  for (const title of ['Median time by format', 'Load and execution'])
    expect(new Set(cells(got[title], 'case', 'format').map(String)).size).toBe(12);
  const size = (format) =>
    statSync(join(folder, `lake/electricity/${format}/IT.${format}`)).size +
    statSync(join(folder, `lake/electricity/${format}/SE.${format}`)).size;
  expect(Object.fromEntries(cells(got['Size by format'], 'format', 'size_bytes'))).toEqual({
    csv: size('csv'),
    avro: size('avro'),
    parquet: size('parquet'),
  });
});
