import { HOUR_MS, MINUTE_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { choicesOf } from '../base/offers.js';
import { counted, roughDuration } from '../base/words.js';
import { oldestFirst } from '../table/instants.js';
import type { MeterOptions } from './meter-options.js';
import type { Series } from './series.js';
import {
  distinct,
  keepsRhythm,
  placeOf,
  quantile,
  standstills,
  stepsOf,
  toMinute,
  usualStep,
} from '../table/steps.js';

/** So many times the steps around it, a step is a gap. */
const FAR_BEYOND = 5;
/** A logger asks its devices one after another, within so many milliseconds. */
export const AT_ONCE = 200;

/** A meter would have to lose a row in four for its step to change so often. */
const UNEVEN = 0.4;

/** Whether times are a logger's. A meter's are whole minutes apart, and evenly but for a few missing rows. */
export function isSampled(series: Series, isPower: boolean, interval?: number): boolean {
  const { stamps, ends, lengths, ordinals, notices } = series;
  const { times } = stamps;
  if (ends || lengths || ordinals) return false;
  const isOnGrid = keepsRhythm(times);
  if (!isOnGrid && times.some((time) => time % MINUTE_MS !== 0)) return true;
  if (!isPower) return false;
  const steps = stepsOf(distinct(times).map(toMinute));
  const shortest = steps.reduce((a, b) => Math.min(a, b), Infinity);
  if (!isOnGrid && steps.some((step) => step % shortest !== 0)) return true;
  // Days and months are uneven by the calendar.
  if (interval || shortest >= 23 * HOUR_MS) return false;
  const changes = steps.filter((step, at) => at > 0 && step !== steps[at - 1]).length;
  if (changes <= UNEVEN * steps.length || (steps.length < 12 && new Set(steps).size < 3)) return false;
  notices.push(
    `the steps are uneven, so each power was held until the next (if rows are missing, pass --interval ${shortest / MINUTE_MS})`,
  );
  return true;
}

/** Whether values are nearer to those so many rows back than to their neighbours, as where devices take turns. */
function comeInTurns(values: Float64Array, rows: number): boolean {
  const apart = (lag: number) =>
    values.reduce((sum, value, row) => sum + (Math.abs(value - values[row - lag]!) || 0), 0);
  return apart(rows) <= apart(1) / 2;
}

/** Spreads the samples that share a time over the second or the minute to which it was rounded. */
export function withOwnTimes(series: Series, isPower: boolean): Series {
  const { stamps, ends, lengths, ordinals, values } = series;
  if (ends || lengths || ordinals || standstills(stamps.times) === 0) return series;
  const unit = usualStep(stamps.times);
  if ((unit !== 1000 && unit !== MINUTE_MS) || stamps.times.some((time) => time % unit > 0)) return series;
  const order = oldestFirst(stamps.times);
  const times = stamps.times.slice();
  const counts: number[] = [];
  for (let from = 0, until = 1; from < order.length; from = until++) {
    while (stamps.times[order[until]!] === stamps.times[order[from]!]) until++;
    counts.push(until - from);
    for (let at = from; at < until; at++)
      times[order[at]!]! += Math.round((unit * (at - from)) / (until - from));
  }
  const usual = quantile(counts, 0.5);
  // Among a meter's intervals, an odd second row is a repeat or a revision.
  if (usual > 1 ? comeInTurns(values, usual) : !isPower) return series;
  series.notices.push('several samples share each time, and were spread evenly over its second or minute');
  return { ...series, stamps: { ...stamps, times } };
}

/** Held until the next, the samples of several devices would count as those of one. */
function checkOneDevice(steps: Float64Array): void {
  let bunches = 0;
  for (let at = 1; at < steps.length; at++)
    if (steps[at - 1]! <= AT_ONCE && steps[at]! > 20 * steps[at - 1]!) bunches++;
  // One device may send a message twice now and then.
  if (bunches >= Math.max(2, steps.length / 20) && quantile(steps, 0.4) <= AT_ONCE)
    throw new GridlakeError(
      'the samples come in bunches, like those of several devices, and no column tells them apart',
      { fix: "log each device's index too" },
    );
}

/** A log that is written only when the power changes has long silences, and never the same value twice in a row. */
function checkNotOnChange({ values }: Series): void {
  if (values.some((value, row) => value === values[row - 1])) return;
  throw new GridlakeError(
    'most of the time has no samples, and they may have been written only when the power changed',
    {
      fix: 'pass --gaps hold or --gaps missing',
      choices: choicesOf('gaps', {
        hold: 'each power held until the next',
        missing: 'the long gaps as missing',
      }),
    },
  );
}

/** How long each sample holds: until the next, or for the usual step where the next is far off or there is none. */
export function holdingTimes(
  marks: Float64Array,
  series: Series,
  stated: MeterOptions['gaps'],
): Float64Array {
  const { lines, notices } = series;
  const sorted = distinct(marks);
  const steps = stepsOf(sorted);
  checkOneDevice(steps);
  const [usual, longish] = [quantile(steps, 0.49), quantile(steps, steps.length > 4 ? 0.74 : 0.49)];
  // A sampler stops now and then, to write its file, while the load goes on.
  const pause = Math.max(10_000, Math.min(steps.length > 40 ? 2 * quantile(steps, 0.95) : 0, 5 * MINUTE_MS));
  const held = new Float64Array(sorted.length);
  const gaps = { count: 0, missing: 0, first: NaN };
  for (let at = 0; at < held.length; at++) {
    const step = (held[at] = steps[at] ?? Infinity);
    if (step <= Math.max(FAR_BEYOND * longish, pause) || (stated === 'hold' && step < Infinity)) continue;
    // A logger may have been slowed down, so the steps nearby count too.
    const around = [-3, -2, -1, 1, 2, 3].map((by) => steps[at + by] ?? 0).sort((a, b) => b - a)[2]!;
    if (step <= FAR_BEYOND * around) continue;
    held[at] = around > FAR_BEYOND * longish ? around : usual;
    if (step === Infinity) continue;
    if (gaps.count++ === 0) gaps.first = sorted[at]!;
    gaps.missing += step - held[at]!;
  }
  if (!stated && gaps.count >= 3 && gaps.missing > (sorted.at(-1)! - sorted[0]!) / 2)
    checkNotOnChange(series);
  if (gaps.count > 0)
    notices.push(
      `${roughDuration(gaps.missing)} had no samples, so the use then is missing (${counted(gaps.count, 'gap')}, first at line ${lines[marks.indexOf(gaps.first)]})`,
    );
  return sorted === marks ? held : marks.map((mark) => held[placeOf(sorted, mark)]!);
}
