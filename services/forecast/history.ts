import { HOUR_MS } from '../base/durations.js';
import { clockText } from '../base/time-zone.js';
import { counted, roughDuration } from '../base/words.js';
import type { DayAhead } from '../lake/day-ahead.js';

/** One zone's hours, with NaN for those without a value. */
export interface History {
  zone: string;
  /** The hour of index 0, counted from 1970. */
  firstHour: number;
  intensity: Float64Array;
  /** It may reach beyond the time of asking. A forecast takes only what had been published by then. */
  dayAhead?: DayAhead;
}

export const MOST_HOURS = 96;
export const LEAST_LOAD_HOURS = 0.01;
/** EIA's files can be more than a day behind. With MOST_HOURS it must stay under a week, which the features look back. */
export const MOST_HOURS_BEHIND = 48;
const LEAST_DAYS = 21;
export const RECENT_DAYS = 28;
const LEAST_RECENT_DAYS = 3;
const YEARS_USED = 3;

/** The hour that holds this time, counted from 1970. It has not ended, so it is the first that is unknown. */
export const hourOf = (time: number): number => Math.floor(time / HOUR_MS);

/** No forecast from `at` uses a time before this. */
export const historyStart = (at: number): number =>
  Number.isFinite(at) ? Date.UTC(new Date(at).getUTCFullYear() - YEARS_USED, 0) : at;

/** The hours from `from` up to `until`, counted from 1970, less those without a value at either end. */
export function between({ zone, firstHour, intensity }: History, from: number, until: number): History {
  let first = Math.max(0, from - firstHour);
  let end = Math.max(0, Math.min(intensity.length, until - firstHour));
  while (first < end && Number.isNaN(intensity[first])) first++;
  while (first < end && Number.isNaN(intensity[end - 1])) end--;
  return { zone, firstHour: firstHour + first, intensity: intensity.subarray(first, end) };
}

export function startsWith(whole: History, { firstHour, intensity }: History): boolean {
  for (let hour = 0; hour < intensity.length; hour++)
    if (!Object.is(intensity[hour], whole.intensity[hour])) return false;
  return firstHour === whole.firstHour;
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
  /** The start of the newest known hour, if there is one. */
  newest?: number;
}

export const utc = (time: number): string => `${clockText(time)} UTC`;

/** From its end. */
export const ageOf = (newest: number, at: number): number => at - newest - HOUR_MS;

export const staleness = (zone: string, newest: number, at: number): Obstacle => ({
  kind: 'stale',
  newest,
  reason:
    `the newest hour of ${zone}, ${utc(newest)}, is ${roughDuration(ageOf(newest, at))} old at ${utc(at)}, ` +
    `and a forecast needs one from the last ${MOST_HOURS_BEHIND} hours`,
});

/** `known` ends with the newest hour before `at`. */
export function obstacleTo(known: History, at: number): Obstacle | undefined {
  const { zone, intensity } = known;
  const newest = intensity.length > 0 ? newestOf(known) : undefined;
  if (newest !== undefined && isStale(newest, at)) return staleness(zone, newest, at);
  const lack = (values: Float64Array, days: number, period: string): Obstacle | undefined => {
    const count = countValues(values);
    if (count >= days * 24) return undefined;
    const has = `${zone} has too little history: ${counted(count, 'hour')} ${period} ${utc(at)}`;
    return { kind: 'short', newest, reason: `${has}, and a forecast needs ${days * 24} (${days} days)` };
  };
  return (
    lack(intensity, LEAST_DAYS, 'before') ??
    lack(intensity.subarray(-RECENT_DAYS * 24), LEAST_RECENT_DAYS, `in the ${RECENT_DAYS} days before`)
  );
}
