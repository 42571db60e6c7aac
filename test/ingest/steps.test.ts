import { expect, test } from 'vitest';
import { restore } from '../../dist/services/index.js';
import { hourlyCsv } from '../support/inputs.ts';
import { fileWith, TestLake } from './lake.ts';

const quarters = (values) =>
  fileWith(
    hourlyCsv(
      Object.entries(values).map(([minute, value]) => [
        `2024-03-14 05:${minute.padStart(2, '0')}`,
        'IT',
        value,
        50,
      ]),
    ),
  );
const FIRST = { 0: 100, 15: 100 };
const SECOND = { 30: 300, 45: 300 };

test.each([
  ['in two commands', [[FIRST], [SECOND]], 200],
  ['in the other order', [[SECOND], [FIRST]], 200],
  ['in one command', [[FIRST, SECOND]], 200],
  ['that overlap a whole hour', [[{ ...FIRST, ...SECOND }], [SECOND]], 200],
  ['of which one is revised', [[{ ...FIRST, ...SECOND }], [{ 30: null, 45: 500 }]], 250],
  ['after a half hour', [[{ 0: 100, 30: null }], [{ 30: null, 45: 400 }]], 200],
  ['over an hour', [[{ 0: 100 }], [SECOND]], 200],
  ['under a later hour', [[FIRST], [{ 0: 40 }], [SECOND]], 170],
])('quarter-hours from several files %s make their mean', async (_, commands, mean) => {
  const lake = new TestLake();
  for (const [index, files] of commands.entries())
    await lake.ingest(files.map(quarters), { live: index % 2 === 1 });
  expect(await lake.column('carbon_intensity')).toEqual([mean]);
});

test('two files of a command that disagree on a quarter are refused', async () => {
  const { message } = await new TestLake().refusal([quarters(FIRST), quarters({ 15: 7, 30: 100 })]);
  expect(message).toContain('carbon_intensity at minute 15 is 7 and 100');
});

test('a restore brings back the quarters too', async () => {
  const lake = new TestLake();
  await lake.ingest(quarters(FIRST));
  await lake.ingest(quarters({ 15: 900, 30: 900 }));
  await restore(1, { lake: lake.folder });
  await lake.ingest(quarters(SECOND));
  expect(await lake.column('carbon_intensity')).toEqual([200]);
});

test('one row at new year is an hour in a file named hourly, and a year otherwise', async () => {
  const row = hourlyCsv([['2025-01-01 00:00', 'IT', 100, 50]]);
  expect(await new TestLake().ingest(fileWith(row, 'IT_2025_hourly.csv'))).toMatchObject({ hoursAdded: 1 });
  expect((await new TestLake().refusal(fileWith(row, 'hourly/IT_2025.csv'))).message).toContain(
    'yearly data',
  );
});
