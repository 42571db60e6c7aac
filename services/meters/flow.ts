import { HOUR_MS, MINUTE_MS } from '../runtime/durations.js';
import { GridlakeError } from '../runtime/errors.js';
import { clockText, type TimeZone } from '../runtime/time-zone.js';
import { counted } from '../runtime/words.js';
import { type Clock, endsOf, instantsOf, mendStarts } from './instants.js';
import { checkLength, lengthsBetween } from './intervals.js';
import type { MeterOptions, Unit } from './meter-options.js';
import { type Flow, inOrder } from './readings.js';
import { differences } from './running-totals.js';
import { type Series, withRows } from './series.js';
import type { Evidence } from './side.js';
import { toKwh } from './units.js';

/** What was settled about a series before its values become energy. */
export interface Plan {
  series: Series;
  unit: Unit;
  isTotal: boolean;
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

function sideOf({ evidence, series }: Plan, flag: MeterOptions['stamp']): Evidence {
  if (series.isNumbered) return { side: 'start', reason: 'the numbers of the intervals' };
  const settled = flag
    ? { side: flag, reason: `--stamp ${flag}` }
    : (evidence[0] ?? {
        side: 'start',
        reason: 'default, as the file does not show it: --stamp end changes it',
      });
  const against = evidence.find(({ side }) => side !== settled.side);
  if (against)
    series.notices.push(
      `times were read as ${settled.side}s, by ${settled.reason}, but the evidence of ${against.reason} is that they are ${against.side}s`,
    );
  return settled;
}

function intervalsOf(
  plan: Plan,
  clock: Clock,
  options: MeterOptions,
): { start: Float64Array; end: Float64Array; timing: string } {
  const { stamps, ends, sharesDate = false, lengths: stated, lines, values } = plan.series;
  if (ends) {
    const mended = mendStarts(instantsOf(stamps, false, { ...clock, notices: [] }), stamps, ends, clock);
    const start = instantsOf(mended, false, clock);
    return { start, end: endsOf(ends, start, sharesDate, clock), timing: 'start and end' };
  }
  const { side, reason } = sideOf(plan, options.stamp);
  const isEnd = side === 'end';
  const instants = instantsOf(stamps, isEnd, clock);
  const lengths = options.interval
    ? instants.map(() => options.interval! * MINUTE_MS)
    : stated?.every((length, row) => length > 0 || Number.isNaN(values[row]))
      ? stated
      : lengthsBetween(instants, isEnd, lines);
  const distinct = new Set<number>();
  const other = new Float64Array(instants.length);
  for (let row = 0, last = NaN; row < other.length; row++) {
    const length = lengths[row]!;
    if (length > 0 && length !== last) distinct.add((last = length));
    other[row] = instants[row]! + (isEnd ? -length : length);
  }
  const timing = `${[...distinct].map((length) => length / MINUTE_MS).join(' and ')} minutes, stamped at the ${side}, by ${reason}`;
  return isEnd ? { start: other, end: instants, timing } : { start: instants, end: other, timing };
}

const skipped = ({ stamps, lines }: Series, row: number, zone: TimeZone | undefined): GridlakeError =>
  new GridlakeError(`the clocks of ${zone?.name} skipped ${clockText(stamps.times[row]!)}`, {
    line: lines[row],
    fix: 'check --tz and --stamp. For a meter that keeps standard time all year, give its offset, as in --tz +01:00',
  });

/** A series as kWh over intervals in order, and how its times were understood. */
export function flowOf(
  plan: Plan,
  zone: TimeZone | undefined,
  options: MeterOptions,
): { flow: Flow; timing: string } {
  const { series, unit } = plan;
  const { values, lines, notices } = series;
  const clock = { zone: series.zone ?? zone, lines, notices };
  const inKwh = toKwh(unit);
  if (plan.isTotal) {
    // A register is read at the end of an interval, or else at the instant that is stamped.
    const instants =
      series.ends || series.isNumbered
        ? intervalsOf(plan, clock, options).end
        : instantsOf(series.stamps, false, clock, (time) => time);
    const lost = instants.findIndex((instant, row) => Number.isNaN(instant) && Boolean(values[row]));
    if (lost >= 0) throw skipped(series, lost, clock.zone);
    const flow = differences(series, instants);
    return {
      flow: { ...flow, kwh: flow.kwh.map((value) => inKwh(value, 1)) },
      timing: 'differences of a running total',
    };
  }
  const { start, end, timing } = intervalsOf(plan, clock, options);
  const kwh = new Float64Array(values.length);
  const rows: number[] = [];
  let blanks = 0;
  for (let row = 0; row < values.length; row++) {
    const value = values[row]!;
    if (Number.isNaN(value)) blanks++;
    // Some exports keep zeros for the hour that the clocks skip.
    else if (Number.isNaN(start[row])) {
      if (value) throw skipped(series, row, clock.zone);
    } else {
      const length = end[row]! - start[row]!;
      checkLength(length, lines[row]);
      kwh[row] = inKwh(value, length / HOUR_MS);
      rows.push(row);
    }
  }
  if (blanks > 0 && !series.topics.has('export') && !series.topics.has('tariff'))
    notices.push(`${counted(blanks, 'blank reading')} left out`);
  const overlap = (row: number, earlier: number) =>
    new GridlakeError(`this reading overlaps the one on line ${lines[earlier]}`, {
      line: lines[row],
      fix: 'keep one meter and one reading an interval. If the clocks changed here, check --tz',
    });
  return { flow: inOrder({ start, end, kwh }, rows, overlap, notices), timing };
}
