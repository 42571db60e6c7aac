import { HOUR_MS } from '../runtime/durations.js';
import { clockText } from '../runtime/time-zone.js';
import { counted, roughDuration } from '../runtime/words.js';

/** One zone's hours, with NaN for those without a value. */
export interface History {
  zone: string;
  /** The hour of index 0, counted from 1970. */
  firstHour: number;
  intensity: Float64Array;
}

export const MOST_HOURS = 96;
/** EIA's files can be more than a day behind. With MOST_HOURS it must stay under a week, which the features look back. */
export const MOST_HOURS_BEHIND = 48;
export const LEAST_DAYS = 21;
const RECENT_DAYS = 28;
const LEAST_RECENT_DAYS = 3;
const YEARS_USED = 3;

/** The hour that holds this time, counted from 1970. It has not ended, so it is the first that is unknown. */
export const hourOf = (time: number): number => Math.floor(time / HOUR_MS);

/** No forecast from `at` uses a time before this. */
export const historyStart = (at: number): number => Date.UTC(new Date(at).getUTCFullYear() - YEARS_USED, 0);

/** The hours that a forecast from `at` may use, from the first with a value to the last. */
export function knownAt({ zone, firstHour, intensity }: History, at: number): History {
  let from = Math.max(0, hourOf(historyStart(at)) - firstHour);
  let until = Math.max(0, Math.min(intensity.length, hourOf(at) - firstHour));
  while (from < until && Number.isNaN(intensity[from])) from++;
  while (from < until && Number.isNaN(intensity[until - 1])) until--;
  return { zone, firstHour: firstHour + from, intensity: intensity.subarray(from, until) };
}

/** The start of the last hour, in epoch milliseconds. */
export const newestOf = ({ firstHour, intensity }: History): number =>
  (firstHour + intensity.length - 1) * HOUR_MS;

export const isStale = (newest: number, at: number): boolean =>
  hourOf(at) - hourOf(newest) - 1 > MOST_HOURS_BEHIND;

export function countValues(values: Float64Array): number {
  let count = 0;
  for (let hour = 0; hour < values.length; hour++) if (values[hour]! >= 0) count++;
  return count;
}

/** Why there can be no forecast. */
export interface Obstacle {
  kind: 'stale' | 'short';
  reason: string;
}

const utc = (time: number): string => `${clockText(time)} UTC`;

export const staleness = (zone: string, newest: number, at: number): Obstacle => ({
  kind: 'stale',
  reason:
    `the newest hour of ${zone}, ${utc(newest)}, is ${roughDuration(at - newest - HOUR_MS)} old at ${utc(at)}, ` +
    `and a forecast needs one from the last ${MOST_HOURS_BEHIND} hours`,
});

/** `known` is what `knownAt` gives. */
export function obstacleTo(known: History, at: number): Obstacle | undefined {
  const { zone, intensity } = known;
  if (intensity.length > 0 && isStale(newestOf(known), at)) return staleness(zone, newestOf(known), at);
  const lack = (values: Float64Array, days: number, period: string): Obstacle | undefined => {
    const count = countValues(values);
    if (count >= days * 24) return undefined;
    const has = `${zone} has too little history: ${counted(count, 'hour')} ${period} ${utc(at)}`;
    return { kind: 'short', reason: `${has}, and a forecast needs ${days * 24} (${days} days)` };
  };
  return (
    lack(intensity, LEAST_DAYS, 'before') ??
    lack(intensity.subarray(-RECENT_DAYS * 24), LEAST_RECENT_DAYS, `in the ${RECENT_DAYS} days before`)
  );
}
