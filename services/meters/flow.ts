import { DAY_MS, HOUR_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { choicesOf } from '../base/offers.js';
import { clockText, type TimeZone } from '../base/time-zone.js';
import { counted, roughDuration } from '../base/words.js';
import { quoted } from '../table/refusals.js';
import { exact, instantsOf } from '../table/instants.js';
import type { MeterOptions, Unit } from './meter-options.js';
import { ALL_METERS, only } from './picks.js';
import { impossibleRows, powersOf } from './possible.js';
import { type Flow, inOrder, lastRows, rowsOf, withoutReversals, withoutTotal } from './readings.js';
import { differences } from './running-totals.js';
import { type LeftOut, nameOf, type Series } from './series.js';
import { distances, distinct, quantile, scaled, standstills } from '../table/steps.js';
import { intervalsOf, type Plan } from './timing.js';
import { isPowerUnit, kilosOf } from './units.js';

/** What a run is given that ends in the second in which it starts. */
const BRIEFEST = 1000;
/** Beyond two years, an end is a placeholder or a slip. */
const LONGEST = 732 * DAY_MS;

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
