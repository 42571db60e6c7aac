import { DAY_MS, HOUR_MS, MINUTE_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { clockText, type TimeZone } from '../base/time-zone.js';
import type { Stamps } from './stamps.js';

export interface Numbered extends Pick<Stamps, 'times' | 'zoned'> {
  ordinals: Float64Array;
  values: Float64Array;
  lines: Float64Array;
}

/** The minutes of an interval, by the most that a day of 23 to 25 hours has. */
const minutesFor = (most: number): number | undefined =>
  most <= 25 ? 60 : [30, 15, 10, 5].find((minutes) => most >= 1380 / minutes && most <= 1500 / minutes);

/**
 * Turns numbered intervals into starts. On the day of a clock change the numbers count elapsed time if there are
 * as many as the day is long, and are hours of the clock otherwise.
 */
export function placeOrdinals(
  { times: days, zoned: wasZoned, ordinals, values, lines }: Numbered,
  zoneOf: (row: number) => TimeZone | undefined,
  interval: number | undefined,
) {
  const base = ordinals.includes(0) ? 0 : 1;
  const minutes = interval ?? minutesFor(ordinals.reduce((a, b) => Math.max(a, b)) + 1 - base);
  if (!minutes)
    throw new GridlakeError('the numbers of the intervals do not show how long one is', {
      fix: 'pass --interval, in minutes',
    });
  const length = minutes * MINUTE_MS;
  const reach = new Map<number, number>();
  days.forEach((day, row) => {
    // A fixed row of columns may be padded with zeros.
    if (values[row]) reach.set(day, Math.max(reach.get(day) ?? 0, (ordinals[row]! + 1 - base) * length));
  });

  function countsElapsed(day: number, dayLength: number, zone: TimeZone): boolean {
    const reached = reach.get(day) ?? 0;
    const numbers = new Set(ordinals.filter((_, at) => days[at] === day && !Number.isNaN(values[at])));
    if (dayLength > DAY_MS) return reached > DAY_MS || numbers.size * length >= dayLength;
    const isSkipped = (number: number) => zone.instantsOf(day + (number - base) * length).length === 0;
    // Of a day that is not whole, hours of the clock would lack the one that was skipped.
    return reached === dayLength || (reached < dayLength && [...numbers].some(isSkipped));
  }

  const elapsed = new Map<string, boolean>();
  const [times, zoned] = [days.slice(), wasZoned.slice()];
  /** The rows that only pad their day. */
  const beyond = new Set<number>();
  days.forEach((day, row) => {
    const zone = zoneOf(row);
    const midnightOf = (date: number) =>
      zone?.instantsOf(date)[0] ?? zone?.instantsOf(date + HOUR_MS)[0] ?? date;
    const since = (ordinals[row]! - base) * length;
    const dayLength = midnightOf(day + DAY_MS) - midnightOf(day);
    const change = dayLength === DAY_MS ? '' : `${zone!.name} ${day}`;
    if (change && !elapsed.has(change)) elapsed.set(change, countsElapsed(day, dayLength, zone!));
    const isElapsed = elapsed.get(change);
    times[row] = (isElapsed ? midnightOf(day) : day) + since;
    if (isElapsed) zoned[row] = 1;
    if (since < (isElapsed ? dayLength : DAY_MS)) return;
    if (values[row])
      throw new GridlakeError(`${clockText(day).slice(0, 10)} has no interval ${ordinals[row]}`, {
        line: lines[row],
        fix: "name the file's time zone with --tz, or pass a meter's --interval",
      });
    beyond.add(row);
  });
  return { times, zoned, beyond, base, length };
}
