import { HOUR_MS } from '../runtime/durations.js';
import { type Forecast, quantile } from './forecast.js';
import { hourOf } from './history.js';

export interface Advice {
  /** In epoch milliseconds. */
  start: number;
  hours: number;
  /** The mean intensity of the load from `start`, and if it is started at once. */
  expected: number;
  now: number;
  /** No later start saves more than the forecast's error, so `start` is the time of asking. */
  startNow: boolean;
}

/** The start with the lowest forecast, whether or not it is worth the wait. */
export interface Lowest {
  start: number;
  expected: number;
  /** How far off its saving typically is. */
  error: number;
}

export const lengthOf = (hours: number): number => Math.round(hours * HOUR_MS);

/** The steps of a forecast from `at` that a load touches, each with its share of the load. */
function sharesOf(at: number, start: number, hours: number): [step: number, share: number][] {
  const end = start + lengthOf(hours);
  const shares: [number, number][] = [];
  for (let hour = hourOf(start); hour * HOUR_MS < end; hour++) {
    const overlap = Math.min(end, (hour + 1) * HOUR_MS) - Math.max(start, hour * HOUR_MS);
    shares.push([hour - hourOf(at), overlap / (end - start)]);
  }
  return shares;
}

/** Of a load, given the intensity of each hour from the one that holds `at`. */
export const meanOver = (intensities: ArrayLike<number>, at: number, start: number, hours: number): number =>
  sharesOf(at, start, hours).reduce((sum, [step, share]) => sum + share * intensities[step]!, 0);

/** In order. The best start is always the first or the last, or one at which the load starts or ends with an hour. */
export function startsBetween(at: number, deadline: number, hours: number): number[] {
  const last = deadline - lengthOf(hours);
  const starts = new Set([at, last]);
  for (let time = hourOf(at) * HOUR_MS; time <= deadline; time += HOUR_MS)
    starts.add(time).add(time - lengthOf(hours));
  return [...starts].filter((start) => start >= at && start <= last).sort((a, b) => a - b);
}

/** The median error of the difference between two starts. Errors that they share, as of the day's level, cancel. */
function errorOfSaving(forecast: Forecast, start: number, hours: number, saving: number): number {
  const { at } = forecast;
  const terms = [
    ...sharesOf(at, at, hours),
    ...sharesOf(at, start, hours).map(([step, share]) => [step, -share] as const),
  ];
  const errors = forecast.scenarios(0).fill(-saving);
  for (const [step, share] of terms)
    forecast.scenarios(step).forEach((value, past) => (errors[past]! += share * value));
  const sizes = errors
    .filter((error) => !Number.isNaN(error))
    .map(Math.abs)
    .sort();
  return sizes.length > 0 ? quantile(sizes, 0.5) : Infinity;
}

/** When to start a load that must end by the deadline. Of equal starts it takes the first. */
export function advise(forecast: Forecast, hours: number, deadline: number): Advice & { lowest: Lowest } {
  const { at } = forecast;
  const intensities = Array.from({ length: hourOf(deadline - 1) - hourOf(at) + 1 }, (_, step) =>
    forecast.expected(step),
  );
  const windows = startsBetween(at, deadline, hours).map((start) => ({
    start,
    expected: meanOver(intensities, at, start, hours),
  }));
  const first = windows[0]!;
  const best = windows.reduce((best, window) => (window.expected < best.expected - 1e-9 ? window : best));
  const saving = first.expected - best.expected;
  const error = errorOfSaving(forecast, best.start, hours, saving);
  const startNow = saving <= error;
  return { ...(startNow ? first : best), hours, now: first.expected, startNow, lowest: { ...best, error } };
}
