import { MINUTE_MS } from '../base/durations.js';

/** Loggers are a few seconds off, and some end an interval at 14:59:59. */
export const toMinute = (time: number): number => Math.round(time / MINUTE_MS) * MINUTE_MS;

// A loop is slow until V8 has compiled it, which takes as long as a year's readings do. So the readers ask these two
// what they can, and walk the rows themselves only where the answer shows a need.

/** The least and the most, NaN aside. */
export function rangeOf(values: Float64Array): { least: number; most: number } {
  let [least, most] = [Infinity, -Infinity];
  for (let row = 0; row < values.length; row++) {
    const value = values[row]!;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return { least, most };
}

/** For each of `ends`, how far it is from its start. */
export function distances(starts: Float64Array, ends: Float64Array): Float64Array {
  const found = new Float64Array(ends.length);
  for (let row = 0; row < found.length; row++) found[row] = ends[row]! - starts[row]!;
  return found;
}

export const stepsOf = (times: Float64Array): Float64Array => distances(times, times.subarray(1));

/** Enough of a long series to tell its usual size. */
const SAMPLE = 9973;

/** The value that this part of the values lies below. */
export function quantile(values: ArrayLike<number>, part: number): number {
  const stride = Math.ceil(values.length / SAMPLE) || 1;
  const sample = new Float64Array(Math.ceil(values.length / stride));
  for (let at = 0; at < sample.length; at++) sample[at] = values[at * stride]!;
  return sample.sort()[Math.floor(sample.length * part)] ?? 0;
}

/** The distinct times in order. */
export function distinct(times: Float64Array): Float64Array {
  if (!times.includes(NaN) && rangeOf(stepsOf(times)).least > 0) return times;
  return times.toSorted().filter((time, at, all) => time !== all[at - 1] && !Number.isNaN(time));
}

/** The middle step between times, or 0 if there is only one. */
export const usualStep = (times: Float64Array): number => quantile(stepsOf(distinct(times)), 0.49);

/** Whether times keep a meter's rhythm of five minutes or a multiple, give or take seconds. */
export const keepsRhythm = (times: Float64Array): boolean =>
  times.every((time) => time % (5 * MINUTE_MS) === 0) ||
  distinct(times).every((time, at, all) => {
    const step = at === 0 ? 5 * MINUTE_MS : toMinute(time) - toMinute(all[at - 1]!);
    return step > 0 && step % (5 * MINUTE_MS) === 0;
  });

/** The position of the last of the sorted values that is at most `value`. */
export function placeOf(sorted: ArrayLike<number>, value: number): number {
  let [low, high] = [0, sorted.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (sorted[middle]! <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
