import { DAY_MS, HOUR_MS, MINUTE_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { clockText, type TimeZone } from '../base/time-zone.js';
import type { Series } from './series.js';

/** The minutes of an interval, by the most that a day of 23 to 25 hours has. */
const minutesFor = (most: number): number | undefined =>
  most <= 25 ? 60 : [30, 15, 10, 5].find((minutes) => most >= 1380 / minutes && most <= 1500 / minutes);

/**
 * Turns numbered intervals into starts. On the day of a clock change the numbers count elapsed time if there are
 * as many as the day is long, and are hours of the clock otherwise.
 */
export function withoutOrdinals(
  series: Series,
  zone: TimeZone | undefined,
  interval: number | undefined,
): Series {
  const { ordinals, stamps, values, lines } = series;
  if (!ordinals) return series;
  const base = ordinals.includes(0) ? 0 : 1;
  const minutes = interval ?? minutesFor(ordinals.reduce((a, b) => Math.max(a, b)) + 1 - base);
  if (!minutes)
    throw new GridlakeError('the numbers of the intervals do not show how long one is', {
      fix: 'pass --interval, in minutes',
    });
  const length = minutes * MINUTE_MS;
  const reach = new Map<number, number>();
  stamps.times.forEach((day, row) => {
    // A fixed row of columns may be padded with zeros.
    if (values[row]) reach.set(day, Math.max(reach.get(day) ?? 0, (ordinals[row]! + 1 - base) * length));
  });
  const midnightOf = (day: number) =>
    zone ? (zone.instantsOf(day)[0] ?? zone.instantsOf(day + HOUR_MS)[0]!) : day;
  const [times, zoned, kept] = [stamps.times.slice(), stamps.zoned.slice(), values.slice()];
  stamps.times.forEach((day, row) => {
    const since = (ordinals[row]! - base) * length;
    const dayLength = midnightOf(day + DAY_MS) - midnightOf(day);
    const reached = reach.get(day) ?? 0;
    const numbers = () =>
      new Set(ordinals.filter((_, at) => stamps.times[at] === day && !Number.isNaN(values[at]))).size;
    const isElapsed =
      dayLength < DAY_MS
        ? reached <= dayLength
        : dayLength > DAY_MS && (reached > DAY_MS || numbers() * length >= dayLength);
    times[row] = (isElapsed ? midnightOf(day) : day) + since;
    if (isElapsed) zoned[row] = 1;
    if (since < (isElapsed ? dayLength : DAY_MS)) return;
    if (values[row])
      throw new GridlakeError(`${clockText(day).slice(0, 10)} has no interval ${ordinals[row]}`, {
        line: lines[row],
        fix: "name the meter's time zone with --tz, or pass --interval",
      });
    kept[row] = NaN;
  });
  return {
    ...series,
    ordinals: undefined,
    ends: undefined,
    values: kept,
    stamps: { ...stamps, times, zoned },
    isNumbered: true,
    lengths: new Float64Array(times.length).fill(length),
  };
}
