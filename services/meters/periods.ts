import { DAY_MS, HOUR_MS, MINUTE_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { choicesOf } from '../base/offers.js';
import type { TimeZone } from '../base/time-zone.js';
import type { Stamps } from '../table/stamps.js';
import type { Series } from './series.js';
import { distinct, placeOf, quantile, stepsOf, toMinute } from '../table/steps.js';

const dayOfMonth = (time: number): number => new Date(time).getUTCDate();
const endsMonth = (day: number): boolean => dayOfMonth(day + DAY_MS) === 1;
const onlyDates = ({ times, zoned }: Stamps): boolean =>
  times.every((time, row) => time % DAY_MS === 0 && !zoned[row]);
const later = (stamps: Stamps, by: number): Stamps => ({
  ...stamps,
  times: stamps.times.map((time) => time + by),
});

function monthsOn(wallClock: number, months: number): number {
  const date = new Date(wallClock);
  return date.setUTCMonth(date.getUTCMonth() + months);
}

export const monthLater = (stamps: Stamps): Stamps => ({
  ...stamps,
  times: stamps.times.map((time) => monthsOn(time, 1)),
});

/** Whether readings are more than an hour apart. A clock change may shorten a step or two. */
export function arePeriods(times: Float64Array): boolean {
  // Most files show in their first rows that they are not.
  const first = stepsOf(times.subarray(0, 50)).filter((step) => step !== 0 && Math.abs(step) <= HOUR_MS);
  if (first.length > 2) return false;
  const steps = stepsOf(distinct(times));
  const short = steps.reduce((count, step) => count + Number(toMinute(step) <= HOUR_MS), 0);
  return steps.length > 0 && short <= Math.min(2, steps.length / 20);
}

/** "1 January to 31 January" and a month that is dated the 31st include that day, and 23:59 closes a day. */
export function withLastDays(series: Series): Series {
  const { stamps, ends } = series;
  if (ends) {
    if (!onlyDates(stamps) || !onlyDates(ends)) return series;
    const starts = new Set(stamps.times);
    const includesLast =
      ends.times.some((end, row) => end === stamps.times[row]) ||
      (!ends.times.some((end) => starts.has(end)) &&
        ends.times.some((end) => starts.has(end + DAY_MS) || endsMonth(end)));
    return includesLast ? { ...series, ends: later(ends, DAY_MS) } : series;
  }
  if (stamps.times.length < 2) return series;
  const closesDays = stamps.times.every(
    (time, row) => (time + stamps.offsets[row]! * MINUTE_MS) % DAY_MS >= DAY_MS - MINUTE_MS,
  );
  if (closesDays) {
    const times = stamps.times.map((time) => Math.ceil(time / MINUTE_MS + 1e-6) * MINUTE_MS);
    return { ...series, stamps: { ...stamps, times, hasDayEnd: true } };
  }
  if (!onlyDates(stamps) || !stamps.times.every(endsMonth) || !arePeriods(stamps.times)) return series;
  return { ...series, side: undefined, stamps: { ...later(stamps, DAY_MS), hasDayEnd: true } };
}

/**
 * The lengths of readings that are hours, days or months apart. Each lasts until the next, or else for the usual
 * period by the calendar. `marks` are instants, negated if they are ends.
 */
export function periodLengths(
  marks: Float64Array,
  sign: 1 | -1,
  zone: TimeZone | undefined,
  isSideKnown: boolean,
): Float64Array {
  const sorted = distinct(marks);
  const steps = stepsOf(sorted);
  const wallClock = (mark: number) => zone?.wallClock(sign * mark) ?? sign * mark;
  const wallSteps = stepsOf(sorted.map((mark) => sign * wallClock(mark)));
  const step = quantile(wallSteps, 0.25);
  // Times with offsets may show a clock change that the zone does not.
  const usual = (step + HOUR_MS) % DAY_MS <= 2 * HOUR_MS ? Math.round(step / DAY_MS) * DAY_MS || step : step;
  const months = usual >= 27 * DAY_MS ? Math.round(usual / (30.4 * DAY_MS)) : 0;
  const isEven = months
    ? new Set(sorted.map((mark) => dayOfMonth(wallClock(mark) + HOUR_MS * 2))).size === 1
    : wallSteps.every((step) => (step + HOUR_MS) % usual <= 2 * HOUR_MS);
  if (!isEven && !isSideKnown)
    throw new GridlakeError(
      'the readings are unevenly far apart, and nothing shows which period each is of',
      {
        fix: 'say it with --stamp',
        choices: choicesOf('stamp', {
          end: 'each as the use since the one before',
          start: 'each as the use until the next',
        }),
      },
    );
  return marks.map((mark) => {
    const step = steps[placeOf(sorted, mark)] ?? Infinity;
    const from = wallClock(mark);
    const other = months ? monthsOn(from, sign * months) : from + sign * usual;
    const period = sign * (zone?.instantsOf(other)[0] ?? other - from + sign * mark) - mark;
    return step < (isEven ? 1.5 * period + 1 : Infinity) ? step : period;
  });
}
