import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeWithRealData, realData, realHourlyFiles, realPlantsFile } from '../support/real-data.js';
import { TestLake } from './lake.js';

const valuesOf = (rows, name) => rows.map((row) => row[name]).filter((value) => value !== null);
const sum = (rows, name) => valuesOf(rows, name).reduce((total, value) => total + value, 0);
const mean = (rows, name) => sum(rows, name) / valuesOf(rows, name).length;

async function rowsIn(sources, dataset = 'electricity') {
  const lake = new TestLake();
  await lake.ingest(sources);
  return lake.rows(dataset);
}

describeWithRealData('ingesting real files', () => {
  const layout = (name) => realData('data/electricity-maps/other-layouts', name);

  test('keeps every figure of the hourly files, blanks included', async () => {
    const files = realHourlyFiles('IT', 'SE', 'US');
    const published = files
      .flatMap((file) => readFileSync(file, 'utf8').trim().split('\n').slice(1))
      .map((line) => {
        const cells = line.split(',');
        return [
          Date.parse(`${cells[0]}Z`),
          cells[3],
          ...cells.slice(4, 8).map((cell) => cell && Number(cell)),
        ].join();
      });
    const stored = (await rowsIn(files)).map((row) =>
      [
        row.datetime.getTime(),
        row.zone,
        row.carbon_intensity,
        row.carbon_intensity_lifecycle,
        row.cfe,
        row.renewable,
      ].join(),
    );
    expect(stored).toEqual(published);
  });

  test.each([
    ['older-header_DE_2023.csv', 329.262953, 8760, 63.440257],
    ['excel-resaved_GB_2023.csv', 136.013543, 8760, 65.506866],
    ['commercial-export_PL_2021.csv', 617.78, 1, 10.74],
    ['older-header_US-CAR-YAD_2023.csv', 16.224223, 8521, undefined],
  ])('reads %s', async (name, intensity, hours, cfe) => {
    const rows = await rowsIn(layout(name));
    expect(mean(rows, 'carbon_intensity')).toBeCloseTo(intensity, 6);
    expect(valuesOf(rows, 'carbon_intensity')).toHaveLength(hours);
    if (cfe) expect(mean(rows, 'cfe')).toBeCloseTo(cfe, 6);
  });

  test('refuses a yearly figure', async () => {
    expect((await new TestLake().refusal(layout('AR_2021_yearly.csv'))).message).toContain('yearly data');
  });

  test('revises an older release with a newer', async () => {
    const lake = new TestLake();
    await lake.ingest(layout('older-header_DE_2023.csv'));
    expect(await lake.ingest(realHourlyFiles('DE')[2])).toMatchObject({ hoursAdded: 0, hoursRevised: 8760 });
    expect(mean(await lake.rows(), 'carbon_intensity')).toBeCloseTo(307.58, 2);
  });

  test.each([
    ['v1.3.0', 34_936, 167, [396, 73_095.06, 220_533.05], 'XK'],
    ['v1.2.0', 29_910, 164, [247, 71_573.96, 258_641], 'AF'],
  ])(
    'reads the plants of WRI %s',
    async (version, plants, countries, [count, capacity, generation], unestimated) => {
      const rows = await rowsIn(realPlantsFile(version), 'plants');
      const of = (code) => rows.filter((row) => row.country_code === code);
      expect([rows.length, new Set(valuesOf(rows, 'country_code')).size, of('IT').length]).toEqual([
        plants,
        countries,
        count,
      ]);
      expect(sum(of('IT'), 'capacity_mw')).toBeCloseTo(capacity, 2);
      expect(sum(of('IT'), 'estimated_generation_gwh')).toBeCloseTo(generation, 2);
      expect(new Set(of(unestimated).map((row) => row.estimated_generation_gwh))).toEqual(new Set([null]));
    },
  );
});
