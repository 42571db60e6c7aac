import { DAY_MS, HOUR_MS, MINUTE_MS } from '../base/durations.js';
import type { Timing } from './series.js';
import { toMinute } from '../table/steps.js';

const ROWS_JUDGED = 2000;
export const SHORTEST_BILL = 7 * DAY_MS;
const QUARTER_HOUR = 15 * MINUTE_MS;

/**
 * Whether rows are runs or sessions, which start when they like and may overlap, and not a meter's intervals. Rows
 * with ids of their own are a meter's only if they follow one another, or are as long as bills.
 */
export function areSessions(
  { stamps: { times }, ends, lengths, ordinals }: Timing,
  hasIds: boolean,
): boolean {
  if (ordinals || (!ends && !lengths)) return false;
  function lengthAt(row: number): number {
    const length = ends ? toMinute(ends.times[row]!) - toMinute(times[row]!) : lengths![row]!;
    // An end may be past midnight, or a minute short.
    const whole = length < 0 ? length + DAY_MS : length;
    return (whole + MINUTE_MS) % (5 * MINUTE_MS) === 0 ? whole + MINUTE_MS : whole;
  }
  let [judged, metered] = [0, 0];
  for (let row = 0; row < times.length && judged < ROWS_JUDGED; row++) {
    const [start, length] = [toMinute(times[row]!), lengthAt(row)];
    if (Number.isNaN(start + length)) continue;
    judged++;
    const off = Math.abs(times[row]! - start);
    const isExact = length >= 5 * MINUTE_MS || off <= 1000;
    const follows = length === lengthAt(row - 1) && Math.abs(start - toMinute(times[row - 1]!)) === length;
    const isOnClock =
      length > HOUR_MS || length === 0
        ? start % QUARTER_HOUR === 0 &&
          ((length + HOUR_MS) % DAY_MS <= 2 * HOUR_MS || (DAY_MS % length === 0 && start % length === 0))
        : HOUR_MS % length === 0 && start % Math.min(length, QUARTER_HOUR) === 0;
    if (
      isExact &&
      length % MINUTE_MS === 0 &&
      ((isOnClock && off <= 5000 && (!hasIds || row === 0 || length >= SHORTEST_BILL)) ||
        (follows && length > 0))
    )
      metered++;
  }
  return metered * 2 < judged;
}
