import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseTime } from '../../dist/services/engine/dataframe/time-literal.js';
import { periodOf } from '../../dist/services/base/period-options.js';
import { diff, ingest } from '../../dist/services/index.js';
import { instantOf } from '../../dist/services/commands/forecast/times.js';
import { parseIso } from '../../dist/services/base/iso-time.js';
import { TimeZone } from '../../dist/services/base/time-zone.js';
import { tempFolder } from '../support/folders.ts';
import { hourlyCsv, hoursFrom } from '../support/inputs.ts';

test.each([
  ['2024-06-03T14:00+0200', '2024-06-03T12:00Z'],
  ['2024-06-03T14:00+02:00', '2024-06-03T12:00Z'],
  ['2024-06-03 14:00 +02', '2024-06-03T12:00Z'],
  ['2024-06-03t14:00:30.25-0330', '2024-06-03T17:30:30.250Z'],
  ['2024-06-03T14:00-00:30', '2024-06-03T14:30Z'],
  [' 2024/6/3 9:05 utc ', '2024-06-03T09:05Z'],
  ['2024-02-29T24:00z', '2024-03-01T00:00Z'],
])('%s is %s to a flag in any time zone, and to a job', (text, utc) => {
  expect(instantOf('--at', text, new TimeZone('Asia/Tokyo'))).toBe(Date.parse(utc));
  expect(parseTime(text)).toEqual(new Date(utc));
});

// prettier-ignore
test.each([
  '', '2023-02-29', '2024-13', '2024-00', '2024-06-00', '2011/12', '03-06-24', '0024-06-03', '2024-06-03T14',
  '2024-06-03T24:01', '2024-06-03T14:60', '2024-06-03T14:00:60', '2024-06-03T14:00+2400', '2024-06-03+0200',
])('"%s" is no time', (text) => expect(parseIso(text)).toBeUndefined());

test('a flag cuts a fraction of a millisecond off, and a job rounds it', () => {
  const text = '2024-06-03T14:00:00.0019Z';
  expect([instantOf('--at', text, new TimeZone()) % 1000, parseTime(text).getTime() % 1000]).toEqual([1, 2]);
});

test('years and months are periods, and a time of day is none', () => {
  expect(periodOf({ from: 2023, to: '2024-12' })).toEqual({
    from: Date.UTC(2023, 0),
    until: Date.UTC(2025, 0),
  });
  expect(periodOf({ to: '2024-02-29' }).until).toBe(Date.UTC(2024, 2));
  expect(() => periodOf({ from: '2024-06-03T14:00Z' })).toThrow('is not a year, a month or a day');
  expect(() => parseTime('2024-06')).toThrow('is not a time');
});

test('a version is named by a time with any spelling of its offset', async () => {
  const folder = tempFolder({ 'hours.csv': hourlyCsv(hoursFrom('2024-01-01', 3, 'IT', 100)) });
  const lake = join(folder, 'lake');
  await ingest({ lake, sources: [join(folder, 'hours.csv')] });
  const inAnHour = new Date(Date.now() + 3_600_000).toISOString().slice(0, 16);
  expect(await diff(`${inAnHour}+0200`, `${inAnHour}+0000`, { lake })).toHaveLength(1);
  expect(await diff('0001-01-01', `${inAnHour}+02`, { lake })).toEqual([]);
});
