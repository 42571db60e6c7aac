import type { DayAhead } from '../lake/day-ahead.js';
import { sameHourBefore } from './features.js';
import type { History } from './history.js';
import { WEEK } from './signals.js';

export const FEATURES_PER_SOURCE = 5;
/** The usual output is that of about the last week. */
const LEARNING = 0.15;

/** What the operators expected of the wind or of the sun, by the history's index. NaN stands for none. */
export interface Source {
  output: Float64Array;
  /** At this hour of the day. An entry depends on no later hour. */
  usual: Float64Array;
}

function sourceOf(megawatts: Float64Array, offset: number, length: number): Source {
  const output = new Float64Array(length);
  const usual = new Float64Array(length);
  for (let hour = 0; hour < length; hour++) {
    const value = (output[hour] = Math.max(0, megawatts[hour + offset] ?? NaN));
    const before = hour < 24 ? NaN : usual[hour - 24]!;
    usual[hour] = Number.isNaN(before) ? value : before + LEARNING * (value - before || 0);
  }
  return { output, usual };
}

/** Over a history and the week after it. */
export const sourcesOf = ({ firstHour, intensity }: History, dayAhead: DayAhead): Source[] =>
  [dayAhead.wind, dayAhead.solar].map((megawatts) =>
    sourceOf(megawatts, firstHour - dayAhead.firstHour, intensity.length + WEEK),
  );

/** How many hours after `origin` the source's last value is, up to `most`. 0 if it has none. */
export function leadOf({ output }: Source, origin: number, most: number): number {
  let lead = Math.max(0, most);
  while (lead > 0 && Number.isNaN(output[origin + lead])) lead--;
  return lead;
}

/** Writes into `row`, from `first` on, how the hour `lead` after `origin` differs from those that the first fit has seen. */
export function describeSource(
  { output, usual }: Source,
  origin: number,
  lead: number,
  row: Float64Array,
  first: number,
): void {
  const same = sameHourBefore(origin, lead);
  const ahead = lead > 0 ? output[origin + lead]! : NaN;
  row[first] = ahead - usual[same]!;
  row[first + 1] = ahead - output[origin]!;
  row[first + 2] = ahead - output[same]!;
  row[first + 3] = ahead - output[origin + lead - 1]!;
  row[first + 4] = ahead - usual[same]! - output[origin]! + usual[origin]!;
}
