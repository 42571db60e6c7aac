import { expect, test } from 'vitest';
import { fileWith, lakeOf, TestLake } from './lake.js';

const DE = { as: 'DE', factor: 'direct', unit: 'g/kWh' };
const timeOf = (hour) => new Date(Date.UTC(2024, 5, 3) + hour * 3_600_000).toISOString();
const HOURS = [0, 1, 2, 3, 4, 5, 6, 7];
const log = (names, cells) => `${names}\n${HOURS.map((hour) => `${cells(hour)}\n`).join('')}`;
const storedOf = async (content, more) =>
  (await lakeOf(content, { ...DE, ...more })).column('carbon_intensity');

test("a row's own start wins over the time at which it was polled", async () => {
  const content = log(
    'timestamp,period_start,intensity',
    (hour) => `${timeOf(hour + 1.13)},${timeOf(hour)},${200 + hour}`,
  );
  const times = await (await lakeOf(content, DE)).column('datetime');
  expect(times.map((time) => new Date(time).toISOString())).toEqual(HOURS.map(timeOf));
});

test.each([
  [9999, 'intensity', null],
  [999.9, 'intensity', null],
  [1400, 'intensity', 1400],
  [0, 'intensity', 0],
  [0, 'intensity,forecast', null],
])('a last %d under %s is stored as %s', async (value, names, stored) => {
  const more = names.includes(',') ? ',250' : '';
  const content = log(`time,${names}`, (hour) => `${timeOf(hour)},${hour < 7 ? 200 : value}${more}`);
  expect(await storedOf(content)).toEqual([...Array(7).fill(200), stored]);
});

test.each([
  ['type', 'actual', 'forecast'],
  ['is_forecast', 'false', 'true'],
])('rows that %s marks as forecasts are refused', async (name, actual, forecast) => {
  const content = log(
    `time,intensity,${name}`,
    (hour) => `${timeOf(hour)},${hour < 6 ? `200,${actual}` : `400,${forecast}`}`,
  );
  const { details } = await new TestLake().refusal(fileWith(content), DE);
  expect(await storedOf(content, details.choices[0].options)).toEqual(Array(6).fill(200));
});
