import { expect, test } from 'vitest';
import { CLEAN, plant, plants } from './inputs.js';
import { fileWith, lakeOf, refusalOf, TestLake } from './lake.js';

const ONE = plants(plant('A1'));
const ROW = {
  country_code: 'PT',
  country: 'Somewhere',
  plant_id: 'A1',
  name: 'Plant A1',
  fuel: 'Wind',
  capacity_mw: 12.5,
  latitude: 40.125,
  longitude: -8.5,
  commissioning_year: 1999.5,
  owner: null,
  source: 'Register',
  estimated_generation_gwh: 30.25,
};
const VERSION_1_2 = ONE.replace('estimated_generation_gwh_2016', 'other').replace(
  'estimated_generation_gwh_2017',
  'estimated_generation_gwh',
);

test.each(
  Object.entries({
    'version 1.3': ONE,
    'version 1.2': VERSION_1_2,
    'version 1.1': VERSION_1_2.replace('primary_fuel', 'fuel1').replace('other', 'fuel2'),
    'a spreadsheet with decimal commas': `Plants\n${ONE.replaceAll(',', ';').replaceAll('.', ',')}`,
    'a retyped fuel and country': ONE.replace('Wind', ' WIND').replace('PRT', 'prt'),
    'two copies glued together': ONE + ONE,
  }),
)('reads %s', async (_, content) => {
  expect(await (await lakeOf(content)).rows('plants')).toEqual([ROW]);
});

test('gives countries their two-letter codes, and keeps a missing estimate empty', async () => {
  const lake = await lakeOf(
    plants(...['NAM', 'KOS', 'XAX', 'MEX'].map((country) => plant(country, { country, estimate: '' }))),
  );
  expect(await lake.column('country_code', 'plants')).toEqual(['NA', 'XK', 'XA', 'MX']);
  expect(await lake.column('estimated_generation_gwh', 'plants')).toEqual([null, null, null, null]);
});

test.each([
  [plant('B', { country: 'Atlantis' }), /line 3: .*not a country code/],
  [plant('B', { capacity: -3 }), /line 3: .*"capacity_mw" has -3/],
  [plant('A1', { capacity: 1 }), /line 3: plant "A1" is also on line 2/],
])('refuses the row %s', async (line, message) => {
  expect(await refusalOf(plants(plant('A1'), line))).toMatch(message);
});

test('blanks an impossible value that no result needs, and says so', async () => {
  const lake = await lakeOf(
    plants(plant('A'), plant('B').replace('40.125', '330310.39').replace('1999.5', 'soon')),
  );
  expect((await lake.rows('plants'))[1]).toMatchObject({
    latitude: null,
    longitude: -8.5,
    commissioning_year: null,
  });
  expect(lake.notices.join()).toMatch(/"latitude".*"330310.39" on line 3.*"commissioning_year"/);
});

test('reads the names of countries', async () => {
  const names = [
    'Cote DIvoire',
    'Congo',
    'Democratic Republic of the Congo',
    'Niger',
    'South Korea',
    'Türkiye',
  ];
  const lake = await lakeOf(
    plants(...names.map((country, id) => plant(id, { country }))).replace('country_long', 'x'),
  );
  expect(await lake.column('country_code', 'plants')).toEqual(['CI', 'CG', 'CD', 'NE', 'KR', 'TR']);
  expect(await lake.column('country', 'plants')).toEqual(names);
});

test('keeps an estimate above full power all year, and says so', async () => {
  const lake = await lakeOf(plants(plant('A'), plant('B', { capacity: 454, estimate: 450563 })));
  expect(await lake.column('estimated_generation_gwh', 'plants')).toEqual([30.25, 450563]);
  expect(lake.notices.join()).toMatch(/1 plant exceeds.*454 MW has 450,563 GWh/);
});

test('a new version replaces the old whole, and the old can come back', async () => {
  const [older, newer] = [fileWith(plants(plant('A'), plant('B'))), fileWith(plants(plant('C')))];
  const lake = new TestLake();
  await lake.ingest(older);
  expect(await lake.ingest(newer)).toMatchObject({ plants: 1 });
  expect(await lake.column('plant_id', 'plants')).toEqual(['C']);
  expect(await lake.ingest(older)).toMatchObject({ plants: 2, filesUnchanged: 0 });
  expect(await lake.column('plant_id', 'plants')).toEqual(['A', 'B']);

  const { message } = await lake.refusal([older, newer]);
  expect(message).toContain(older);
  expect(message).toContain(newer);
});

test('the same plants from another file rewrite nothing', async () => {
  const lake = await lakeOf(ONE);
  expect(await lake.ingest([fileWith(VERSION_1_2), fileWith(ONE)])).toMatchObject({
    filesRead: 2,
    plants: 0,
  });
});

test('a list of under half as many plants needs --overwrite', async () => {
  const lake = await lakeOf(plants(plant('A'), plant('B'), plant('C')));
  const short = fileWith(ONE);
  const message = /its 1 power plant would replace all 3 .*\nFix: .*--overwrite/;
  expect((await lake.refusal([short, fileWith(CLEAN)], { force: true })).message).toMatch(message);
  expect(await lake.ingest([short, fileWith(CLEAN)], { skipBad: true })).toMatchObject({
    hoursAdded: 2,
    plants: 0,
    refused: [{ message: expect.stringMatching(message) }],
  });
  await lake.ingest(short, { overwrite: true });
  expect(await lake.column('plant_id', 'plants')).toEqual(['A1']);
});
