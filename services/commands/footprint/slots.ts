import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import type { Period } from '../../base/periods.js';
import type { TimeZone } from '../../base/time-zone.js';

/** A period, cut at each UTC hour and each local midnight. Where the offset has minutes, midnight cuts an hour in two. */
export interface Slots {
  /** One more than there are slots. */
  edges: Float64Array;
  /** The local day of each, counted from 1970. */
  day: Int32Array;
}

/** The UTC hour, counted from 1970. */
export const hourOf = ({ edges }: Slots, slot: number): number => Math.floor(edges[slot]! / HOUR_MS);

export function slotsOf({ from, until }: Period, clock: TimeZone): Slots {
  const edges = [from];
  const days: number[] = [];
  for (let time = from; time < until; edges.push(time)) {
    const offset = clock.offsetAt(time);
    const day = Math.floor((time + offset) / DAY_MS);
    days.push(day);
    time = Math.min(until, (Math.floor(time / HOUR_MS) + 1) * HOUR_MS, (day + 1) * DAY_MS - offset);
  }
  return { edges: new Float64Array(edges), day: new Int32Array(days) };
}

type Intervals = Record<'start' | 'end', ArrayLike<number>>;

/** Adds to each slot its part of each amount, which is spread evenly over its interval. The intervals are in order. */
export function spread(
  { edges }: Slots,
  into: Float64Array,
  { start, end }: Intervals,
  amounts: ArrayLike<number>,
): Float64Array {
  const [first, last] = [edges[0]!, edges.at(-1)!];
  for (let row = 0, slot = 0; row < amounts.length; row++) {
    const stop = Math.min(end[row]!, last);
    if (amounts[row] === 0) continue;
    for (let from = Math.max(start[row]!, first), until; from < stop; from = until) {
      while (edges[slot + 1]! <= from) slot++;
      until = Math.min(stop, edges[slot + 1]!);
      into[slot]! += amounts[row]! * ((until - from) / (end[row]! - start[row]!));
    }
  }
  return into;
}

/** How much of each slot lies in the periods, which are in order and apart. */
export function hoursIn({ edges, day }: Slots, periods: readonly Period[]): Float64Array {
  const hours = new Float64Array(day.length);
  let slot = 0;
  for (const { from, until } of periods) {
    while (edges[slot + 1]! <= from) slot++;
    for (let at = slot; at < hours.length && edges[at]! < until; at++)
      hours[at]! += (Math.min(until, edges[at + 1]!) - Math.max(from, edges[at]!)) / HOUR_MS;
  }
  return hours;
}

export function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at]!;
  return sum;
}
