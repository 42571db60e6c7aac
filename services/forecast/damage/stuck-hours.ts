import { WEEK } from '../signals.js';

/** A run of one value is remembered about this long. */
const MEMORY_HOURS = 8 * WEEK;
/** From under this many g/kWh, a grid can well come to rest at 0. */
const NEAR_ZERO = 10;

/** The hours of each run of one value that is over twice as long as the zone's recent runs. Missing hours do not end a run. */
export function stuckHours(intensity: Float64Array): number[] {
  const stuck: number[] = [];
  for (let first = 0, end = 0, longest = 1, before = NaN; first < intensity.length; first = end) {
    const value = intensity[first]!;
    let length = 0;
    for (; end < intensity.length && (intensity[end] === value || Number.isNaN(intensity[end])); end++)
      if (intensity[end] === value) length++;
    const mayRest = first < WEEK || longest >= WEEK || (value === 0 && (before < NEAR_ZERO || length > WEEK));
    if (mayRest || length <= 2 * longest + 1)
      longest = Math.max(length, longest * (1 - length / MEMORY_HOURS));
    else for (let hour = first; hour < end; hour++) if (intensity[hour] === value) stuck.push(hour);
    before = value;
  }
  return stuck;
}
