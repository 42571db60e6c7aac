// When each of a series' rows starts and ends.
import { HOUR_MS, MINUTE_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { counted, roughDuration } from '../base/words.js';
import { type Clock, endsOf, exact, instantsOf, mendStarts } from '../table/instants.js';
import { moved, rangeOf, scaled, toMinute, usualStep } from '../table/steps.js';
import { lengthsBetween } from './intervals.js';
import type { MeterOptions, Unit } from './meter-options.js';
import { arePeriods, periodLengths } from './periods.js';
import { holdingTimes } from './samples.js';
import { type Series, withRows } from './series.js';
import type { Evidence } from './side.js';

/** What was settled about a series before its values become energy. */
export interface Plan {
  series: Series;
  unit: Unit;
  isTotal: boolean;
  /** The times are a logger's and not a meter's, so they keep their seconds. */
  isSampled: boolean;
  evidence: Evidence[];
}

/** A blank row off the meter's rhythm says nothing, and would seem to shorten an interval. */
export function withoutStrayBlanks(series: Series): Series {
  const { values, stamps } = series;
  if (!values.includes(NaN)) return series;
  return withRows(
    series,
    [...values.keys()].filter(
      (row) => !Number.isNaN(values[row]) || stamps.times[row]! % (5 * MINUTE_MS) === 0,
    ),
  );
}

const lengthText = (length: number): string =>
  length % MINUTE_MS === 0 && length <= HOUR_MS
    ? counted(length / MINUTE_MS, 'minute')
    : length < 2 * MINUTE_MS
      ? `${Number((length / 1000).toPrecision(3))} s`
      : roughDuration(length);

function describeLengths(lengths: Float64Array): string {
  const all = rangeOf(lengths);
  const least = all.least > 0 ? all.least : rangeOf(lengths.filter((length) => length > 0)).least;
  const most = Math.max(0, all.most);
  return [...new Set([Math.min(least, most), most].map(lengthText))].join(' to ');
}

function sideOf({ evidence, series }: Plan, flag: MeterOptions['stamp']): Evidence {
  if (series.isNumbered) return { side: 'start', reason: 'the numbers of the intervals' };
  const settled = flag
    ? { side: flag, reason: `--stamp ${flag}` }
    : (evidence[0] ?? {
        side: 'start',
        reason: 'default, as the file does not show it: --stamp end changes it',
      });
  if (series.isSessions && !flag && !evidence[0])
    series.notices.push('each time was taken as the start of its run (--stamp end reads it as the end)');
  const against = evidence.find(({ side }) => side !== settled.side);
  if (against)
    series.notices.push(
      `times were read as ${settled.side}s, by ${settled.reason}, but the evidence of ${against.reason} is that they are ${against.side}s`,
    );
  return settled;
}

function lengthsOf(
  plan: Plan,
  instants: Float64Array,
  isEnd: boolean,
  clock: Clock,
  options: MeterOptions,
): Float64Array {
  const { series } = plan;
  const { lengths, values, lines } = series;
  if (options.interval)
    return new Float64Array(instants.length).fill(Math.round(options.interval * MINUTE_MS));
  if (
    lengths &&
    (series.isSessions || lengths.every((length, row) => length > 0 || Number.isNaN(values[row])))
  )
    return lengths;
  // Mirrored, an interval lies after its end as it does after its start.
  const marks = isEnd ? scaled(instants, -1) : instants;
  const first = marks.find((mark) => !Number.isNaN(mark)) ?? NaN;
  if (!marks.some((mark) => Math.abs(mark - first) > 0))
    throw new GridlakeError('one time does not show how long an interval is', {
      fix: 'pass --interval, in minutes. If another column has the time of day, name it with --time-column',
    });
  if (plan.isSampled) return holdingTimes(marks, series, options.gaps);
  if (!arePeriods(marks)) return lengthsBetween(marks, lines);
  const isSideKnown = options.stamp !== undefined || series.side !== undefined;
  return periodLengths(marks, isEnd ? -1 : 1, clock.zone, isSideKnown);
}

export function intervalsOf(
  plan: Plan,
  clock: Clock,
  options: MeterOptions,
): { start: Float64Array; end: Float64Array; timing: string } {
  const { stamps, ends, sharesDate = false, isSessions } = plan.series;
  const round = isSessions || plan.isSampled ? exact : toMinute;
  if (ends) {
    const mended = isSessions
      ? stamps
      : mendStarts(instantsOf(stamps, false, { ...clock, notices: [] }), stamps, ends, clock);
    const start = instantsOf(mended, false, clock, round);
    return { start, end: endsOf(ends, start, sharesDate, clock, round), timing: 'start and end' };
  }
  const { side, reason } = sideOf(plan, options.stamp);
  const isEnd = side === 'end';
  const instants = instantsOf(stamps, isEnd, clock, round);
  const lengths = lengthsOf(plan, instants, isEnd, clock, options);
  const other = moved(instants, lengths, isEnd ? -1 : 1);
  const timing =
    plan.isSampled && !isEnd && !options.interval
      ? `samples about ${lengthText(usualStep(instants))} apart, each held until the next`
      : `${describeLengths(lengths)}, stamped at the ${side}, by ${reason}`;
  return isEnd ? { start: other, end: instants, timing } : { start: instants, end: other, timing };
}
