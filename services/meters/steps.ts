import { MINUTE_MS } from '../runtime/durations.js';

/** Loggers are a few seconds off, and some end an interval at 14:59:59. */
export const toMinute = (time: number): number => Math.round(time / MINUTE_MS) * MINUTE_MS;

/** Enough of a long series to tell its usual size. */
const SAMPLE = 9973;

/** The value that this part of the values lies below. */
export function quantile(values: ArrayLike<number>, part: number): number {
  const stride = Math.ceil(values.length / SAMPLE) || 1;
  const sample = Float64Array.from(
    { length: Math.ceil(values.length / stride) },
    (_, at) => values[at * stride]!,
  );
  return sample.sort()[Math.floor(sample.length * part)] ?? 0;
}

/** The distinct times in order. */
export function distinct(times: Float64Array): Float64Array {
  const isSorted = times.every((time, at) => at === 0 || time > times[at - 1]!);
  if (isSorted && !Number.isNaN(times[0])) return times;
  return times.toSorted().filter((time, at, all) => time !== all[at - 1] && !Number.isNaN(time));
}

export const stepsOf = (sorted: Float64Array): Float64Array =>
  sorted.subarray(1).map((time, at) => time - sorted[at]!);

/** The middle step between times, or 0 if there is only one. */
export const usualStep = (times: Float64Array): number => quantile(stepsOf(distinct(times)), 0.49);

/** Whether times keep a meter's rhythm of five minutes or a multiple, give or take seconds. */
export const keepsRhythm = (times: Float64Array): boolean =>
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
