import { DAY_MS, HOUR_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { choicesOf } from '../base/offers.js';
import { counted } from '../base/words.js';
import { addToGroup } from '../base/group-by.js';
import { quoted } from '../table/refusals.js';
import { oldestFirst } from '../table/instants.js';
import { nameOf, ORDINARY_KW, type Series } from './series.js';
import { quantile, usualStep } from '../table/steps.js';

/** No load rises so often with hardly a fall. */
const MANY_RISES = 24;
const SOME_RISES = 6;
/** How many typical steps high a register stands, and how high no load ever does. */
const HIGH = 50;
const TOO_HIGH = 2000;

/** How values rise and fall in the order of their times. A fall by less than half has `slipped`. */
function movesOf(values: Float64Array, times: Float64Array) {
  const order = oldestFirst(times);
  const rises = new Float64Array(order.length);
  const levels = new Float64Array(order.length);
  const counts = { rises: 0, levels: 0 };
  const sums = { risen: 0, falls: 0, fallsAtDayStart: 0, slipped: 0 };
  const dayAt = (at: number) => Math.floor(times[order[at]!]! / DAY_MS);
  let last = NaN;
  for (let at = 0; at < order.length; at++) {
    const value = Math.abs(values[order[at]!]!);
    if (Number.isNaN(value)) continue;
    if (value > last) sums.risen += rises[counts.rises++] = value - last;
    else if (value < last) {
      sums.falls++;
      if (dayAt(at) !== dayAt(at - 1)) sums.fallsAtDayStart++;
      if (value > last / 2) sums.slipped += last - value;
    }
    levels[counts.levels++] = last = value;
  }
  return { rises: rises.subarray(0, counts.rises), levels: levels.subarray(0, counts.levels), ...sums };
}

/**
 * Whether values are a running total. `flat` could be an idle register or a steady load, and `ramp` is a load that
 * climbs by one and the same step, which no meter's register does.
 */
export function shapeOf(series: Series): 'total' | 'interval' | 'flat' | 'ramp' | 'doubtful' {
  const { rises, levels, risen, falls, fallsAtDayStart, slipped } = movesOf(
    series.values,
    series.stamps.times,
  );
  const isNamed = series.topics.has('register');
  const [step, level] = [quantile(rises, 0.5), quantile(levels, 0.75)];
  if (rises.length === 0) return falls > 0 ? 'interval' : isNamed ? 'total' : 'flat';
  const climbs = slipped * 4 <= risen && falls * 2 <= rises.length;
  // Over a few days or months, a growing load looks like a register, and a register stands only a few steps high.
  const isFewAndFar = (apart: number) => rises.length < MANY_RISES && usualStep(series.stamps.times) > apart;
  if (climbs && isNamed) return 'total';
  if (climbs && level > step * HIGH * (levels.length > 2 ? 1 : 4))
    return isFewAndFar(2 * HOUR_MS) ? 'doubtful' : 'total';
  if (level > step * TOO_HIGH || (isNamed && level > step * HIGH)) return 'doubtful';
  if (isFewAndFar(HOUR_MS) && falls === 0 && rises.length > 1) return 'doubtful';
  const isEven = rises.every((rise) => Math.abs(rise - step) < step * 1e-6);
  // A counter of each day or session only ever falls to start again.
  const isDaily = falls > 1 && fallsAtDayStart === falls && usualStep(series.stamps.times) < DAY_MS / 2;
  // A load that goes through the same few values again and again is none.
  const isSawtooth = () => rises.length >= Math.max(4, 2 * falls) && new Set(levels).size > rises.length;
  const isPlainlyTotal = climbs && rises.length >= Math.max(MANY_RISES, 8 * falls);
  const restarts = falls > 0 && slipped === 0 && !isEven && !isPlainlyTotal && (isDaily || isSawtooth());
  // It also stays on one side of zero, where a load that sometimes exports does not.
  if (restarts && !(series.values.some((value) => value < 0) && series.values.some((value) => value > 0)))
    return 'doubtful';
  if (falls * 8 > rises.length || rises.length < SOME_RISES) return falls === 0 ? 'flat' : 'interval';
  if (isEven && (falls > 0 || rises.length < MANY_RISES)) return 'ramp';
  return rises.length >= MANY_RISES && climbs ? 'total' : 'doubtful';
}

/** Values that never fall and mostly stand still, at more than an ordinary site draws. A steady load is a round figure. */
export function mayBeIdle({ values, stamps }: Series, kilos: number): boolean {
  const { rises, levels, falls } = movesOf(values, stamps.times);
  const level = quantile(levels, 0.5);
  const isHigh = (level * kilos * HOUR_MS) / usualStep(stamps.times) > ORDINARY_KW;
  const isRound = Number(level.toPrecision(3)) === level;
  return falls === 0 && isHigh && 2 * rises.length < levels.length - 2 && (rises.length > 1 || !isRound);
}

export const doubtOf = (series: Series): GridlakeError =>
  new GridlakeError(`the values of ${quoted(nameOf(series))} may be a running total`, {
    fix: 'pass --values total or --values interval',
    choices: choicesOf('values', { total: 'as a running total', interval: "as each interval's own" }),
  });

/** The use since the reading before, in the register's unit, for those of its rows that show one. */
export function differences(
  { values: signed, lines, notices }: Series,
  instants: Float64Array,
): { start: Float64Array; used: Float64Array; rows: number[] } {
  const values = signed.map(Math.abs);
  const read = [...values.keys()]
    .filter((row) => !Number.isNaN(values[row]! + instants[row]!))
    .sort((a, b) => instants[a]! - instants[b]!);
  if (read.length < 2)
    throw new GridlakeError('one reading of a running total shows no use', { fix: 'export a longer period' });
  const steps = (column: Float64Array) =>
    read
      .slice(1)
      .map((row, at) => column[row]! - column[read[at]!]!)
      .filter((step) => step > 0);
  const spacing = quantile(steps(instants), 0.5);
  const rises = steps(values);
  const rise = quantile(rises, rises.length > 10 ? 0.9 : 0.49) || Infinity;
  const [start, used, rows] = [
    new Float64Array(values.length),
    new Float64Array(values.length),
    [] as number[],
  ];
  const events = new Map<string, number[]>();

  if (read[0] !== oldestFirst(instants)[0] || read.at(-1) !== oldestFirst(instants).at(-1))
    if (values.includes(NaN))
      notices.push('the running total is blank at an end of the period, so the use there is not counted');

  const fourFrom = (first: number) => read.slice(first, first + 4).map((row) => values[row]!);
  let [since, count] = [instants[read[0]!]!, values[read[0]!]!];
  for (let at = 1, moves = 1; at < read.length; at++) {
    const row = read[at]!;
    const [time, value] = [instants[row]!, values[row]!];
    if (time === since) {
      if (Math.abs(value - count) <= rise) continue;
      throw new GridlakeError('the running total has two values at this time', {
        line: lines[row],
        fix: 'keep one meter, and check --tz',
      });
    }
    const change = value - count;
    const isOdd = change < 0 || change > 10 * rise;
    // An outage shows one and the same value for as long as it lasts.
    while (moves <= at || values[read[moves]!] === value) moves++;
    const later = isOdd ? fourFrom(at + 1) : [];
    const comesBack =
      isOdd && fourFrom(moves).some((next) => next >= count && next - count < Math.abs(change) / 2);
    const isNearZero = value < count / 2 && (value <= 10 * rise || value < count / 100);
    // A sensor shows 0 until it has first read the meter.
    const isFirstRead = count === 0 && change > 10 * rise && rows.every((each) => used[each] === 0);
    // A count that stays below where it was, and rises from there, was set back for good.
    const countsOn = later[0]! < count && later.at(-1)! > value && later[0]! >= value;
    if (comesBack && (!isNearZero || count > 20 * rise))
      addToGroup(events, 'has a stray value, which was passed over', row);
    else if (change < 0 && !isNearZero && !countsOn && -change <= 10 * rise)
      addToGroup(events, 'steps back a little, which was passed over', row);
    else {
      if ((change >= 0 && !isFirstRead) || isNearZero) {
        if (change < 0) addToGroup(events, 'was reset', row);
        else if (change > 0 && time - since > 2 * (spacing > 2 * HOUR_MS ? spacing : HOUR_MS))
          addToGroup(events, 'has a gap, over which its rise was spread evenly', row);
        [start[row], used[row]] = [since, change < 0 ? value : change];
        rows.push(row);
      } else
        addToGroup(
          events,
          'falls back or jumps, so the use of that interval is unknown and not counted',
          row,
        );
      [since, count] = [time, value];
    }
  }
  for (const [event, where] of events)
    notices.push(
      `the running total ${event} (${counted(where.length, 'time')}, first on line ${lines[where[0]!]})`,
    );
  return { start, used, rows };
}
