import { DAY_MS, HOUR_MS, MINUTE_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { choicesOf } from '../base/offers.js';
import { clockText, type TimeZone } from '../base/time-zone.js';
import { counted, roughDuration } from '../base/words.js';
import { quoted } from '../table/refusals.js';
import { type Clock, endsOf, exact, instantsOf, mendStarts } from '../table/instants.js';
import { lengthsBetween } from './intervals.js';
import type { MeterOptions, Unit } from './meter-options.js';
import { arePeriods, periodLengths } from './periods.js';
import { ALL_METERS, only } from './picks.js';
import { impossibleRows, powersOf } from './possible.js';
import { type Flow, inOrder, lastRows, rowsOf, withoutReversals, withoutTotal } from './readings.js';
import { differences } from './running-totals.js';
import { holdingTimes } from './samples.js';
import { type LeftOut, nameOf, type Series, withRows } from './series.js';
import type { Evidence } from './side.js';
import {
  distances,
  distinct,
  moved,
  quantile,
  rangeOf,
  scaled,
  standstills,
  toMinute,
  usualStep,
} from '../table/steps.js';
import { isPowerUnit, kilosOf } from './units.js';

/** What a run is given that ends in the second in which it starts. */
const BRIEFEST = 1000;
/** Beyond two years, an end is a placeholder or a slip. */
const LONGEST = 732 * DAY_MS;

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

function intervalsOf(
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

function overlapOf(
  { stamps, ends, lines, tellApart, isBills }: Series,
  rows: number[],
  mayAddUp: boolean,
  options: MeterOptions,
): GridlakeError {
  const [first, second] = rows.map((row) => lines[row]!).sort((a, b) => a - b) as [number, number];
  const where = tellApart?.([second, first]);
  // Where nearly every time comes twice, the rows are more likely those of two devices.
  const mayBeRevised =
    (isBills || distinct(stamps.times).length > 0.6 * lines.length) &&
    ends?.times[rows[0]!] === ends?.times[rows[1]!];
  const choices = [
    ...(mayBeRevised ? choicesOf('keep', { last: 'with the last row of each time, as a revision' }) : []),
    ...(where ? [only([where], options)] : []),
    ...(mayAddUp && (where || isBills) ? [ALL_METERS] : []),
  ];
  return new GridlakeError(`this reading overlaps the one on line ${first}`, {
    line: second,
    fix: 'keep one reading an interval, or add a column that names the device. Check --tz and --time-column too',
    choices: choices.length > 0 ? choices : undefined,
  });
}

/** A few long rows with a label of their own, among hours, are likely bills for the same energy. */
function checkNoBills({ lines, tellApart }: Series, { start, end }: Flow, options: MeterOptions): void {
  const lengths = distances(start, end);
  const usual = quantile(lengths, 0.49);
  const long = usual > HOUR_MS ? -1 : lengths.findIndex((length) => length > 2 * DAY_MS);
  const keep = long >= 0 && tellApart?.([lines[long]!, lines[lengths.indexOf(usual)]!]);
  if (keep)
    throw new GridlakeError(
      `this row is ${roughDuration(lengths[long]!)} long, and of another kind than the others`,
      {
        line: lines[long],
        fix: 'say whether it is more load, or a bill for the same',
        choices: [only([keep], options), ALL_METERS],
      },
    );
}

const skipped = ({ stamps, lines }: Series, row: number, zone: TimeZone | undefined): GridlakeError =>
  new GridlakeError(`the clocks of ${zone?.name} skipped ${clockText(stamps.times[row]!)}`, {
    line: lines[row],
    fix: 'check --tz and --stamp. For a meter that keeps standard time all year, give its offset, as in --tz +01:00',
  });

/** Each row's kWh, and the rows that have a reading. */
function energyOf(
  series: Series,
  unit: Unit,
  start: Float64Array,
  end: Float64Array,
  zone: TimeZone | undefined,
) {
  const { values, lines, isSessions } = series;
  const kilos = kilosOf(unit);
  const isPower = isPowerUnit(unit);
  const kwh = new Float64Array(values.length);
  const rows = new Uint32Array(values.length);
  let count = 0;
  let inSkippedHour = 0;
  for (let row = 0; row < values.length; row++) {
    const value = values[row]!;
    if (Number.isNaN(value)) continue;
    // Some exports keep zeros for the hour that the clocks skip.
    if (Number.isNaN(start[row])) {
      if (value) throw skipped(series, row, zone);
      inSkippedHour++;
      continue;
    }
    if (isSessions && end[row] === start[row]) end[row]! += isPower ? 1e-3 : BRIEFEST;
    const length = end[row]! - start[row]!;
    if (!(length > 0 && length <= LONGEST))
      throw new GridlakeError(
        length > 0
          ? `the interval is ${roughDuration(length)} long`
          : 'the interval does not end after its start',
        { line: lines[row], fix: 'correct its times' },
      );
    kwh[row] = value * kilos * (isPower ? length / HOUR_MS : 1);
    rows[count++] = row;
  }
  return { kwh, rows: rows.subarray(0, count), inSkippedHour };
}

/** A series as kWh over intervals in order, and how its times were understood. */
export function flowOf(
  plan: Plan,
  zone: TimeZone | undefined,
  options: MeterOptions,
  leftOut: LeftOut[],
): { flow: Flow; timing: string } {
  const { series, unit } = plan;
  const { values, lines, notices } = series;
  const clock = { zone: series.zone ?? zone, lines, notices };
  const what = quoted(nameOf(series));
  function possible(flow: Flow, rows: Uint32Array): Uint32Array {
    const { kwh } = flow;
    const kw = powersOf(flow, plan.isTotal || series.isSessions === true);
    const impossible = new Set(impossibleRows(series, rows, kwh, kw, options.maxKw));
    if (impossible.size === 0) return rows;
    const total = [...impossible].reduce((sum, row) => sum + kwh[row]!, 0);
    leftOut.push({
      what,
      rows: impossible.size,
      total,
      unit: 'kWh',
      reason: 'more power than the site can draw',
    });
    notices.push(
      `${counted(impossible.size, 'reading')} meant more power than the site can draw, and counted as blank (first on line ${lines[[...impossible][0]!]})`,
    );
    return rows.filter((row) => !impossible.has(row));
  }
  if (plan.isTotal) {
    // A register is read at the end of an interval, or else at the instant that is stamped.
    const instants =
      series.ends || series.isNumbered
        ? intervalsOf(plan, clock, options).end
        : instantsOf(series.stamps, false, clock, exact);
    const lost = instants.findIndex((instant, row) => Number.isNaN(instant) && Boolean(values[row]));
    if (lost >= 0) throw skipped(series, lost, clock.zone);
    const { start, used, rows } = differences(series, instants);
    const all = { start, end: instants, kwh: scaled(used, kilosOf(unit)) };
    return {
      flow: rowsOf(all, possible(all, new Uint32Array(rows))),
      timing: 'differences of a running total',
    };
  }
  const { start, end, timing } = intervalsOf(plan, clock, options);
  const { kwh, rows, inSkippedHour } = energyOf(series, unit, start, end, clock.zone);
  if (inSkippedHour > 0)
    leftOut.push({
      what,
      rows: inSkippedHour,
      total: 0,
      unit: 'kWh',
      reason: 'the clocks skipped that hour',
    });
  const addsUp = options.meter === 'all';
  const all = { start, end, kwh, mayOverlap: series.isSessions || addsUp };
  if (series.ends && !series.isSessions && !addsUp && !options.where) checkNoBills(series, all, options);
  function overlap(row: number, earlier: number): void {
    if (series.isSessions) return;
    // A day among its hours is their sum, and no load of its own.
    const [shorter, longer] = [row, earlier].map((each) => end[each]! - start[each]!).sort((a, b) => a - b);
    const mayAddUp =
      (longer! < DAY_MS - HOUR_MS || longer! < 4 * shorter!) &&
      (!series.where?.length || (plan.isSampled && options.interval !== undefined));
    if (!addsUp || !mayAddUp) throw overlapOf(series, [row, earlier], mayAddUp, options);
  }
  // Two runs may well be alike, and so may devices that a logger writes one below the other.
  const mayBeDevices = isPowerUnit(unit) || plan.isSampled || addsUp;
  const isBunched = mayBeDevices && standstills(start) > 0.4 * start.length;
  const areDevices = plan.isSampled
    ? isBunched || (addsUp && !series.where?.length)
    : isBunched && addsUp && !series.where?.length && !series.meter;
  const canRepeat = () => !series.isSessions && !series.isBills && !areDevices;
  const parts = series.ends
    ? withoutReversals(all, withoutTotal(all, rows, what, leftOut), what, leftOut)
    : rows;
  const kept = possible(all, options.keep === 'last' ? lastRows(all, parts, what, leftOut) : parts);
  return { flow: inOrder(all, kept, overlap, leftOut, canRepeat), timing };
}
