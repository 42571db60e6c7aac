import { appendFileSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { writeSample } from '../../dist/services/commands/sample/write-sample.js';
import { zoneAt } from '../../dist/services/commands/sample/zones.js';
import { GENERATED_SOURCE } from '../../dist/services/lake/datasets.js';
import { silentReporter } from '../../dist/services/base/reporter.js';
import { folderState, tempFolder } from '../support/folders.js';
import { WINDOWS } from '../support/systems.ts';

const PLANTS = 'generated_power_plants.csv';
const [DIRECT, LIFECYCLE, CFE, RENEWABLE, SOURCE, ESTIMATED] = [4, 5, 6, 7, 8, 9];

const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (rows, column) => {
  const values = rows.filter((row) => row[column] !== '').map((row) => Number(row[column]));
  return sum(values) / values.length;
};

describe('a sample of six zones', () => {
  const folder = tempFolder();
  const zones = ['XA', 'XB', 'XC', 'XD', 'XE', 'XF'];
  const rowsOf = (name) =>
    readFileSync(join(folder, name), 'utf8')
      .trimEnd()
      .split('\n')
      .slice(1)
      .map((line) => line.split(','));
  const hoursOf = (zone, year) => rowsOf(`${zone}_${year}_hourly.csv`);
  let written;
  beforeAll(async () => (written = await writeSample(folder, 6, silentReporter)));

  test('counts the files and rows that it wrote', () => {
    const names = readdirSync(folder);
    expect(names).toHaveLength(25);
    expect(written).toEqual({ files: 25, rows: sum(names.map((name) => rowsOf(name).length)) });
  });

  test('has every hour of a leap year once, in order', () => {
    const times = hoursOf('XA', 2024).map((row) => Date.parse(`${row[0]}Z`));
    expect(times).toEqual(Array.from({ length: 8784 }, (_, hour) => Date.UTC(2024, 0, 1, hour)));
  });

  test('marks every row as generated, and keeps its values in range', () => {
    const rows = zones.flatMap((zone) => hoursOf(zone, 2022));
    const sound = (row) =>
      row.length === 11 &&
      row[SOURCE] === GENERATED_SOURCE &&
      /^(,,,|(\d+\.\d\d,?){4})$/.test(row.slice(DIRECT, SOURCE).join()) &&
      +row[DIRECT] <= +row[LIFECYCLE] &&
      +row[RENEWABLE] <= +row[CFE] &&
      +row[CFE] <= 100;
    expect(rows.filter((row) => !sound(row))).toEqual([]);
    expect(new Set(rowsOf(PLANTS).map((row) => row[10]))).toEqual(new Set([GENERATED_SOURCE]));
    expect(rows.some((row) => row[DIRECT] === '')).toBe(true);
    expect(rows.some((row) => row[ESTIMATED] === 'true')).toBe(true);
  });

  test('has unlike grids, sunny middays, seasons and a falling trend', () => {
    expect(mean(hoursOf('XD', 2023), DIRECT)).toBeGreaterThan(8 * mean(hoursOf('XB', 2023), DIRECT));
    const solar = hoursOf('XE', 2023);
    const where = (text) => solar.filter((row) => row[0].includes(text));
    expect(mean(where(' 14:'), CFE)).toBeGreaterThan(2 * mean(where(' 02:'), CFE));
    expect(mean(where('2023-12'), CFE)).toBeGreaterThan(mean(where('2023-06'), CFE) + 10);
    for (const zone of zones) {
      expect(mean(hoursOf(zone, 2024), DIRECT)).toBeLessThan(mean(hoursOf(zone, 2021), DIRECT));
    }
  });

  test.each(zones)("%s's plants generate what its hours say", (zone) => {
    const plants = rowsOf(PLANTS).filter((row) => row[0] === `${zone}X`);
    const generation = (rows) => sum(rows.map((row) => Number(row[11])));
    const clean = plants.filter((row) => !['Coal', 'Gas'].includes(row[7]));
    const cleanPct = (100 * generation(clean)) / generation(plants);
    expect(Math.abs(cleanPct - mean(hoursOf(zone, 2024), CFE))).toBeLessThan(5);
    expect(plants.filter((row) => row[11] * 1000 > row[4] * 8784)).toEqual([]);
  });

  test('is the same within a larger sample, written on threads', async () => {
    const larger = tempFolder();
    await writeSample(larger, 17, silentReporter);
    const hourly = folderState(folder);
    delete hourly[PLANTS];
    expect(folderState(larger)).toMatchObject(hourly);
    expect(readFileSync(join(larger, PLANTS), 'utf8')).toContain(readFileSync(join(folder, PLANTS), 'utf8'));
  });
});

test('a thousand zones have their own ids and names, under codes that ISO leaves to users', () => {
  const zones = Array.from({ length: 1000 }, (_, index) => zoneAt(index));
  expect(new Set(zones.map((zone) => zone.id)).size).toBe(1000);
  expect(new Set(zones.map((zone) => zone.name)).size).toBe(1000);
  expect(zones.filter((zone) => !/^(X[A-JL-Z]|Q[M-Z]|AA|ZZ)(-\d\d)?$/.test(zone.id))).toEqual([]);
  expect(zones.slice(40, 43).map((zone) => zone.id)).toEqual(['ZZ', 'XA-01', 'XB-01']);
});

test.each([0, 1001, 2.5, NaN])('refuses %s zones', async (zones) => {
  await expect(writeSample(tempFolder(), zones, silentReporter)).rejects.toThrow('from 1 to 1000');
});

test('writes over its own files, and tells of those that a larger sample left', async () => {
  const folder = tempFolder();
  await writeSample(folder, 2, silentReporter);
  const notices = [];
  await writeSample(folder, 1, { ...silentReporter, notice: (text) => notices.push(text) });
  expect(notices).toEqual([expect.stringContaining('4 files of other zones: XB_2021_hourly.csv')]);
});

test.each([
  ['a file of the user', (path) => appendFileSync(path, 'mine\n')],
  // On Windows, a link to a file needs a privilege.
  ...(WINDOWS ? [] : [['a link', (path) => symlinkSync('XA_2021_hourly.csv', path)]]),
  [
    'a generated file with rows added',
    (path) => appendFileSync(path, `${readFileSync(path.replace('XB_2023', 'XA_2023'))}my,own,row\n`),
  ],
])('writes nothing where it would replace %s', async (_, make) => {
  const folder = tempFolder();
  await writeSample(folder, 1, silentReporter);
  make(join(folder, 'XB_2023_hourly.csv'));
  const before = folderState(folder);
  await expect(writeSample(folder, 2, silentReporter)).rejects.toThrow(
    /XB_2023_hourly.csv: .*did not generate/,
  );
  expect(folderState(folder)).toEqual(before);
});

test('explains a folder that is a file', async () => {
  const path = join(tempFolder({ taken: '' }), 'taken');
  await expect(writeSample(path, 1, silentReporter)).rejects.toThrow('Fix: choose a folder');
});
