import { HOUR_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { counted } from '../base/words.js';
import { addToGroup } from '../base/group-by.js';
import { quoted } from '../table/refusals.js';
import { oldestFirst } from '../table/instants.js';
import type { Flow } from './readings.js';
import { nameOf, type Series } from './series.js';
import { quantile, usualStep } from '../table/steps.js';

/** No load rises so often with hardly a fall. */
const MANY_RISES = 24;
const SOME_RISES = 6;
/** How many typical steps high a register stands, and how high no load ever does. */
const HIGH = 50;
const TOO_HIGH = 2000;

/**
 * Whether values are a running total. `flat` could be an idle register or a steady load, and `ramp` is a load that
 * climbs by one and the same step, which no meter's register does.
 */
export function shapeOf(series: Series): 'total' | 'interval' | 'flat' | 'ramp' | 'doubtful' {
  const [rises, levels]: [number[], number[]] = [[], []];
  const order = oldestFirst(series.stamps.times);
  let [falls, slipped, last] = [0, 0, NaN];
  for (let at = 0; at < order.length; at++) {
    const value = Math.abs(series.values[order[at]!]!);
    if (Number.isNaN(value)) continue;
    if (value > last) rises.push(value - last);
    if (value < last) falls++;
    if (value < last && value > last / 2) slipped += last - value;
    levels.push((last = value));
  }
  const isNamed = series.topics.has('register');
  const [step, level] = [quantile(rises, 0.5), quantile(levels, 0.75)];
  if (rises.length === 0) return falls > 0 ? 'interval' : isNamed ? 'total' : 'flat';
  const risen = rises.reduce((sum, rise) => sum + rise, 0);
  const climbs = slipped * 4 <= risen && falls * 2 <= rises.length;
  // Over a few days or months, a growing load looks like a register, and a register stands only a few steps high.
  const isFewAndFar = (apart: number) => rises.length < MANY_RISES && usualStep(series.stamps.times) > apart;
  if (climbs && isNamed) return 'total';
  if (climbs && level > step * HIGH * (levels.length > 2 ? 1 : 4))
    return isFewAndFar(2 * HOUR_MS) ? 'doubtful' : 'total';
  if (level > step * TOO_HIGH || (isNamed && level > step * HIGH)) return 'doubtful';
  if (isFewAndFar(HOUR_MS) && falls === 0 && rises.length > 1) return 'doubtful';
  if (falls * 8 > rises.length || rises.length < SOME_RISES) return falls === 0 ? 'flat' : 'interval';
  const isEven = rises.every((rise) => Math.abs(rise - step) < step * 1e-6);
  if (isEven && (falls > 0 || rises.length < MANY_RISES)) return 'ramp';
  return rises.length >= MANY_RISES && climbs ? 'total' : 'doubtful';
}

export const doubtOf = (series: Series): GridlakeError =>
  new GridlakeError(`the values of ${quoted(nameOf(series))} may be a running total`, {
    fix: "pass --values total if they are, or --values interval if each is its interval's own",
  });

/** The energy between the readings of a register, in the register's unit. */
export function differences({ values: signed, lines, notices }: Series, instants: Float64Array): Flow {
  const values = signed.map(Math.abs);
  const rows = [...values.keys()]
    .filter((row) => !Number.isNaN(values[row]! + instants[row]!))
    .sort((a, b) => instants[a]! - instants[b]!);
  if (rows.length < 2)
    throw new GridlakeError('one reading of a running total shows no use', { fix: 'export a longer period' });
  const steps = (column: Float64Array) =>
    rows
      .slice(1)
      .map((row, at) => column[row]! - column[rows[at]!]!)
      .filter((step) => step > 0);
  const spacing = quantile(steps(instants), 0.5);
  const rises = steps(values);
  // More than this in one usual step is another meter's count, and not use.
  const plausible = 100 * quantile(rises, rises.length > 10 ? 0.9 : 0.49) || Infinity;
  const flow = { start: [] as number[], end: [] as number[], kwh: [] as number[] };
  const events = new Map<string, number[]>();
  const note = (event: string, row: number) => addToGroup(events, event, row);

  if (rows[0] !== oldestFirst(instants)[0] || rows.at(-1) !== oldestFirst(instants).at(-1))
    if (values.includes(NaN))
      notices.push('the running total is blank at an end of the period, so the use there is not counted');

  let [since, peak] = [instants[rows[0]!]!, values[rows[0]!]!];
  for (let at = 1; at < rows.length; at++) {
    const row = rows[at]!;
    const [time, value] = [instants[row]!, values[row]!];
    if (time === since) {
      if (Math.abs(value - peak) <= plausible / 100) continue;
      throw new GridlakeError('the running total has two values at this time', {
        line: lines[row],
        fix: 'keep one meter, and check --tz',
      });
    }
    let used = value - peak;
    const most =
      plausible *
      Math.max(1, (time - since) / (spacing > 2 * HOUR_MS ? spacing : Math.min(spacing, HOUR_MS)));
    const isOdd = used > most || (value < peak / 2 && peak > plausible / 5);
    const comesBack = (later: number) => values[later]! >= peak && values[later]! - peak < Math.abs(used) / 2;
    if (isOdd && rows.slice(at + 1, at + 5).some(comesBack)) {
      note('has a stray value, which was passed over', row);
      continue;
    }
    if (value < peak / 2 && value <= plausible / 10) {
      note('was reset', row);
      used = value;
    } else if (used > most || -used > plausible / 10) {
      note('jumps, so the use of that interval is unknown and not counted', row);
      [since, peak] = [time, value];
      continue;
    } else if (used < 0) {
      note('steps back a little, which was passed over', row);
      continue;
    }
    if (used > 0 && time - since > 2 * (spacing > 2 * HOUR_MS ? spacing : HOUR_MS))
      note('has a gap, over which its rise was spread evenly', row);
    flow.start.push(since);
    flow.end.push(time);
    flow.kwh.push(used);
    [since, peak] = [time, value];
  }
  for (const [event, where] of events)
    notices.push(
      `the running total ${event} (${counted(where.length, 'time')}, first on line ${lines[where[0]!]})`,
    );
  return {
    start: Float64Array.from(flow.start),
    end: Float64Array.from(flow.end),
    kwh: Float64Array.from(flow.kwh),
  };
}
