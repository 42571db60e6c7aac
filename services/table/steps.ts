import { MINUTE_MS } from '../base/durations.js';

/** Loggers are a few seconds off, and some end an interval at 14:59:59. */
export const toMinute = (time: number): number => Math.round(time / MINUTE_MS) * MINUTE_MS;

// A loop is slow until V8 has compiled it, which takes as long as a year's readings do. A typed array's own `map` or
// `every` stays slow for good. So the readers ask these few loops what they can, and walk the rows themselves only
// where the answer shows a need.

interface Range {
  least: number;
  most: number;
}

/** The least and the most, NaN aside. */
export function rangeOf(values: Float64Array): Range {
  let least = Infinity;
  let most = -Infinity;
  for (let row = 0; row < values.length; row++) {
    const value = values[row]!;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return { least, most };
}

/** The range of the `distances`, without making them. */
export function distanceRange(starts: Float64Array, ends: Float64Array): Range {
  let least = Infinity;
  let most = -Infinity;
  for (let row = 0; row < ends.length; row++) {
    const distance = ends[row]! - starts[row]!;
    if (distance < least) least = distance;
    if (distance > most) most = distance;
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
export const stepRange = (times: Float64Array): Range => distanceRange(times, times.subarray(1));

/** How many times are the same as the one before. */
export function standstills(times: Float64Array): number {
  let count = 0;
  for (let row = 1; row < times.length; row++) if (times[row] === times[row - 1]) count++;
  return count;
}

export function scaled(values: Float64Array, factor: number): Float64Array {
  const found = new Float64Array(values.length);
  for (let row = 0; row < found.length; row++) found[row] = values[row]! * factor;
  return found;
}

/** Each time, moved by its length forwards or back. */
export function moved(times: Float64Array, lengths: Float64Array, sign: 1 | -1): Float64Array {
  const found = new Float64Array(times.length);
  for (let row = 0; row < found.length; row++) found[row] = times[row]! + sign * lengths[row]!;
  return found;
}

function areMultiples(times: Float64Array, unit: number): boolean {
  // The remainder of a double takes several times as long.
  for (let row = 0; row < times.length; row++)
    if (Math.floor(times[row]! / unit) * unit !== times[row]) return false;
  return true;
}

/** In order, with NaN last. Most times are so already, and are not copied. */
export function ascending(times: Float64Array): Float64Array {
  const { least, most } = stepRange(times);
  if ((least < 0 && most > 0) || times.includes(NaN)) return times.toSorted();
  return least < 0 ? times.toReversed() : times;
}

/** Enough of a long series to tell its usual size. */
const SAMPLE = 9973;

/** What a sort would put at this place. Only the part that holds it is put in order, as in Hoare's selection. */
function ranked(values: Float64Array, place: number): number | undefined {
  let [from, until] = [0, values.length];
  // The sort takes over where there is NaN to put last, or the halving is unlucky.
  for (let tries = values.includes(NaN) ? 0 : 20; tries > 0 && until - from > 50; tries--) {
    const pivot = values[(from + until) >> 1]!;
    let low = from;
    let high = until - 1;
    while (low <= high) {
      while (values[low]! < pivot) low++;
      while (values[high]! > pivot) high--;
      if (low > high) break;
      const value = values[low]!;
      values[low++] = values[high]!;
      values[high--] = value;
    }
    if (place <= high) until = high + 1;
    else if (place >= low) from = low;
    else return pivot;
  }
  return values.subarray(from, until).sort()[place - from];
}

/** The value that this part of the values lies below. */
export function quantile(values: ArrayLike<number>, part: number): number {
  const stride = Math.ceil(values.length / SAMPLE) || 1;
  const sample = new Float64Array(Math.ceil(values.length / stride));
  for (let at = 0; at < sample.length; at++) sample[at] = values[at * stride]!;
  return ranked(sample, Math.floor(sample.length * part)) ?? 0;
}

/** The distinct times in order. */
export function distinct(times: Float64Array): Float64Array {
  if (!times.includes(NaN) && stepRange(times).least > 0) return times;
  return times.toSorted().filter((time, at, all) => time !== all[at - 1] && !Number.isNaN(time));
}

/** The middle step between times, or 0 if there is only one. */
export const usualStep = (times: Float64Array): number => quantile(stepsOf(distinct(times)), 0.49);

/** Whether times keep a meter's rhythm of five minutes or a multiple, give or take seconds. */
export const keepsRhythm = (times: Float64Array): boolean =>
  areMultiples(times, 5 * MINUTE_MS) ||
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
