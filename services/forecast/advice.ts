import { HOUR_MS } from '../base/durations.js';
import type { Forecast } from './forecast.js';
import { hourOf } from './history.js';
import { LEAST_ERRORS } from './past-errors.js';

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
  /** That it is cleaner than starting at once, from 0 to 1. NaN if too little is known to say. */
  chance: number;
}

const TIE = 1e-9;

/** Waiting must win 7 times in 10 after 1,000 days. A shorter fit sees more dips in pure noise, so it must do better. */
const chanceNeeded = (fittedDays: number): number => Math.min(0.8, 0.65 + 1.6 / Math.sqrt(fittedDays));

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

/** In how many cases it saves anything, if each past error came again. What both starts share, as of the day's level, cancels. */
function chanceOfSaving(forecast: Forecast, start: number, hours: number): number {
  const { at } = forecast;
  const savings = forecast.scenarios(0).fill(0);
  const add = (time: number, sign: number): void => {
    for (const [step, share] of sharesOf(at, time, hours))
      forecast.scenarios(step).forEach((value, past) => (savings[past]! += sign * share * value));
  };
  add(at, 1);
  add(start, -1);
  const cases = savings.filter((saving) => !Number.isNaN(saving)).length;
  return cases < LEAST_ERRORS ? NaN : savings.filter((saving) => saving > TIE).length / cases;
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
  const best = windows.reduce((best, window) => (window.expected < best.expected - TIE ? window : best));
  const chance = best === first ? 0 : chanceOfSaving(forecast, best.start, hours);
  const startNow = !(chance > chanceNeeded(forecast.fittedDays));
  return { ...(startNow ? first : best), hours, now: first.expected, startNow, lowest: { ...best, chance } };
}
