import { expect, test } from 'vitest';
import { TimeZone } from '../../dist/services/base/time-zone.js';
import { forwards, resolveClocks } from '../../dist/services/table/clock-changes.js';

const ROME = new TimeZone('Europe/Rome');
const [SPRING, AUTUMN] = ['2024-03-31', '2024-10-27'];

// prettier-ignore
test.each([
  ['a skipped hour', SPRING, '01:00 02:00 03:00', {}, '00:00 none 01:00'],
  ['an end by the old clock', SPRING, '01:00 02:00 04:00', { isEnd: true }, '00:00 01:00 02:00'],
  ['a repeated hour', AUTUMN, '01:00 02:00 02:00 03:00', {}, '23:00 00:00 01:00 02:00'],
  ['the newest first', AUTUMN, '03:00 02:00 02:00 01:00', {}, '02:00 01:00 00:00 23:00'],
  ['ends by the old clock', AUTUMN, '02:00 03:00 03:00 04:00', { isEnd: true }, '00:00 01:00 02:00 03:00'],
  ['a gap before the change', AUTUMN, '02:00 02:45 02:15 02:30', {}, '00:00 00:45 01:15 01:30'],
  ['two zones in turn', AUTUMN, '02:00 02:00 02:00 02:00', { series: [0, 1, 0, 1] }, '00:00 00:00 01:00 01:00'],
  ['a copy of some rows', AUTUMN, '01:00 02:00 01:00 02:00', {}, '23:00 00:00 23:00 00:00'],
  ['rows sorted by their text', AUTUMN, '02:00 02:00 02:30 02:30', { areDistinct: true }, '00:00 01:00 00:30 01:30'],
  ['a row every two hours', AUTUMN, '01:00 02:00 04:00', { areDistinct: true }, '23:00 01:00 03:00'],
])('%s', (_, day, clocks, options, utc) => {
  const times = Float64Array.from(clocks.split(' '), (clock) => Date.parse(`${day}T${clock}Z`));
  const rows = { zoned: new Uint8Array(times.length), order: forwards(times), zoneOf: () => ROME };
  const { instants } = resolveClocks(times, { ...rows, isEnd: false, ...options });
  expect(Array.from(instants, (time) => new Date(time).toJSON()?.slice(11, 16) ?? 'none').join(' ')).toBe(utc);
});
