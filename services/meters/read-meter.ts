import { HOUR_MS, MINUTE_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { clockText, type TimeZone } from '../base/time-zone.js';
import { counted, listed } from '../base/words.js';
import { checkEncoding } from '../base/text.js';
import { addToGroup } from '../base/group-by.js';
import { errorOf, problemOf } from '../table/problem.js';
import { quoted } from '../table/refusals.js';
import { leftOutOf } from './account.js';
import { choose } from './choose.js';
import { keepOneMeter } from './one-meter.js';
import { flagFor } from './ranks.js';
import { flowOf, type Plan, withoutStrayBlanks } from './flow.js';
import type { MeterOptions } from './meter-options.js';
import { withoutOrdinals } from './ordinals.js';
import { withLastDays } from './periods.js';
import { added, aligned, type Flow, joined, type Readings } from './readings.js';
import { doubtOf, shapeOf } from './running-totals.js';
import { isSampled } from './samples.js';
import { countOf, type LeftOut, nameOf, type Source } from './series.js';
import { evidenceOf, mendDayEnds } from './side.js';
import { sourcesOf } from './sources.js';
import { distances, rangeOf } from '../table/steps.js';
import { isPowerUnit, settleUnit, statedUnit } from './units.js';
import { hasAny } from './words.js';

export interface Meter {
  /** At least one, in order, with no overlap. */
  readings: Readings;
  /** How the files were understood. */
  description: string;
  /** All that the files hold and the readings do not. */
  leftOut: LeftOut[];
  /** What was taken in readings of more than an hour. */
  spreadKwh: number;
  /** The description at length, if it was asked for. */
  explanation: string[];
  notices: string[];
}

type Direction = 'import' | 'export';

const INTERVALS_SHOWN = 3;

/** Gives a refusal its file, and the columns that were found there. */
function within<T>({ file, columns }: Source, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { reason, details } = problemOf(file, error);
    const found = `The columns are ${listed(
      columns.flatMap(([name]) => (name ? quoted(name) : [])),
      30,
    )}`;
    throw errorOf({ reason, details: { ...details, fix: `${details.fix}. ${found}` }, unrelated: false });
  }
}

function plansOf(
  source: Source,
  zone: TimeZone | undefined,
  options: MeterOptions,
): (Plan & { direction: Direction })[] {
  const { taken, given } = choose(source, options);
  const plans = [...taken, ...given].map((chosen) => {
    if (chosen.failure) throw chosen.failure;
    const unit = settleUnit(chosen, options.unit, source.line);
    const timed = withoutOrdinals(chosen, chosen.zone ?? zone, options.interval);
    const onRhythm = withoutStrayBlanks(timed);
    // Among samples, a blank ends the hold of the one before it.
    const sampled = isSampled(onRhythm, isPowerUnit(unit), options.interval);
    const series = withLastDays(sampled || timed.isSessions ? timed : onRhythm);
    const blanks = timed.values.length - countOf(timed) - (timed.rowsOfOthers ?? 0);
    source.leftOut.push({ what: quoted(nameOf(series)), rows: blanks, reason: 'blank' });
    const isLone = !series.ends && !series.isNumbered;
    if (isLone && !series.isSessions) mendDayEnds(series);
    const isOwn = series.isSessions && !series.topics.has('register');
    const shape = isPowerUnit(unit) ? 'interval' : (options.values ?? (isOwn ? 'interval' : shapeOf(series)));
    if (blanks > 0 && shape !== 'total' && !hasAny(series.topics, 'export', 'tariff'))
      series.notices.push(`${counted(blanks, 'blank reading')} left out`);
    return {
      series,
      unit,
      shape,
      isSampled: sampled,
      evidence: isLone ? evidenceOf(series, zone) : [],
      direction: taken.includes(chosen) ? ('import' as const) : ('export' as const),
    };
  });
  // Beside a running total, a column that does not fall is one too.
  const hasTotal = plans.some(({ shape }) => shape === 'total');
  return plans.map(({ shape, ...plan }) => {
    if (shape === 'doubtful' && !hasTotal) throw doubtOf(plan.series);
    if (shape === 'ramp' && !hasTotal)
      plan.series.notices.push(
        "the values climb by even steps, and were read as each interval's own (--values total reads a running total)",
      );
    return { ...plan, isTotal: hasTotal && shape !== 'interval' };
  });
}

function noReadings(sources: Source[]): GridlakeError {
  const source = sources.find(({ series }) => series.length > 0) ?? sources[0]!;
  const [first] = source.series
    .filter((series) => !series.topics.has('otherFuel') && countOf(series) > 0)
    .sort(
      (a, b) =>
        Number(!statedUnit(a)) - Number(!statedUnit(b)) ||
        Number(b.topics.has('consumption')) - Number(a.topics.has('consumption')),
    );
  const names = listed(source.series.map((series) => quoted(nameOf(series))));
  const error = new GridlakeError(
    names ? `there are no readings of electricity in ${names}` : 'no column holds readings',
    {
      fix: first
        ? `if that is the load, pass ${flagFor('energy', [first])}`
        : 'name the column with --energy-column',
    },
  );
  return within(source, () => {
    throw source.series.find(({ failure }) => failure)?.failure ?? error;
  });
}

/** A negative import is export, which does not lessen what another meter took. */
function readingsOf(taken: Flow[], given: Flow[]): Readings {
  const part = (sign: number) => (flow: Flow) => ({
    ...flow,
    kwh: flow.kwh.map((kwh) => Math.max(0, sign * kwh)),
  });
  const signed = taken.filter(({ kwh }) => rangeOf(kwh).least < 0);
  const flows = [signed.length > 0 ? taken.map(part(1)) : taken, [...given, ...signed.map(part(-1))]];
  const [used, exported] = aligned(flows.map(added)) as [Flow, Flow];
  return { ...used, exportedKwh: exported.kwh };
}

const spreadOf = ({ start, end, kwh }: Flow): number =>
  rangeOf(distances(start, end)).most <= HOUR_MS
    ? 0
    : kwh.reduce((sum, each, row) => sum + (each > 0 && end[row]! - start[row]! > HOUR_MS ? each : 0), 0);

const toSecond = (time: number): string =>
  time % MINUTE_MS === 0
    ? clockText(time)
    : `${clockText(time)}${new Date(time).toISOString().slice(16, 19)}`;

const firstIntervals = ({ start, end, kwh, exportedKwh }: Readings): string[] =>
  [...start.subarray(0, INTERVALS_SHOWN)].map(
    (time, row) =>
      `  ${toSecond(time)} to ${toSecond(end[row]!)} UTC: ${Number(kwh[row]!.toPrecision(6))} kWh taken, ${Number(exportedKwh[row]!.toPrecision(6))} kWh exported`,
  );

/** Reads a meter's exports as one series. `zone` is that of times without an offset. */
export async function readMeter(
  files: string | string[],
  zone: TimeZone | undefined,
  options: MeterOptions,
): Promise<Meter> {
  if (options.encoding !== undefined) checkEncoding(options.encoding);
  const all: Source[] = [];
  for (const file of [files].flat()) all.push(...(await sourcesOf(file, options)));
  if (all.length === 0) throw new GridlakeError('no meter file was given', { fix: 'name one', exitCode: 2 });
  keepOneMeter(all, options.meter);
  const sources = all.filter(({ series }) => series.some(({ leftOut }) => !leftOut));
  const plans = sources.map((source) => within(source, () => plansOf(source, zone, options)));
  // A file that stops in the middle of a day is stamped as the others of its kind are.
  for (const plan of plans.flat())
    if (plan.evidence.length === 0)
      plan.evidence =
        plans.flat().find(({ series, evidence }) => evidence[0] && series.column === plan.series.column)
          ?.evidence ?? [];

  // The files of one meter are joined, and then meters are added up.
  const parts: Record<Direction, Map<string, Parameters<typeof joined>[0]>> = {
    import: new Map(),
    export: new Map(),
  };
  const addsUp = options.meter === 'all';
  const described = new Set<string>();
  const explanation: string[] = [];
  const notices: string[] = [];
  sources.forEach((source, at) => {
    const read = plans[at]!.map((plan) => ({
      ...plan,
      ...within(source, () => flowOf(plan, zone, options, source.leftOut)),
    }));
    const meterOf = ({ series }: Plan) => (addsUp ? (series.meter ?? source.file) : '');
    for (const direction of ['import', 'export'] as const) {
      const own = read.filter((each) => each.direction === direction);
      for (const meter of new Set(own.map(meterOf))) {
        const flows = own
          .filter((each) => meterOf(each) === meter)
          .map(({ flow }) => (direction === 'import' ? flow : { ...flow, kwh: flow.kwh.map(Math.abs) }));
        const part = {
          file: source.file,
          flow: added(flows),
          addsUp: addsUp || own.every(({ series }) => series.isSessions),
        };
        addToGroup(parts[direction], meter, part);
      }
    }
    for (const { series, unit, timing, direction } of read)
      if (direction === read[0]!.direction) described.add(`${quoted(nameOf(series))} in ${unit} (${timing})`);
    explanation.push(`How ${source.file} was read:`);
    for (const [name, role] of source.columns.filter(([name]) => name)) {
      const uses = read
        .filter(({ series }) => series.column === name)
        .map(
          ({ series, direction, unit, timing }) =>
            `${[...series.labels, direction].join(': ')} in ${unit} (${timing})`,
        );
      explanation.push(`  ${quoted(name)}: ${role ?? (uses.join('; ') || 'not used')}`);
    }
    const own = [...source.notices, ...read.flatMap(({ series }) => series.notices)];
    notices.push(...own.map((notice) => (sources.length > 1 ? `${notice} (${source.file})` : notice)));
  });

  const leftOut = all.flatMap((source) => {
    const unused = source.series.filter(
      (series) => series.leftOut && (countOf(series) > 0 || !series.failure),
    );
    const meters = new Set(source.series.map(({ meter }) => meter));
    return [
      ...unused.map((series) => {
        const entry = leftOutOf(series, series.leftOut!, options.unit);
        return meters.size > 1 && series.meter
          ? { ...entry, what: `${entry.what} of ${quoted(series.meter)}` }
          : entry;
      }),
      ...source.leftOut,
    ].flatMap((entry) =>
      entry.rows === 0 ? [] : all.length > 1 ? { ...entry, what: `${entry.what} in ${source.file}` } : entry,
    );
  });
  const [taken, given] = [parts.import, parts.export].map((meters) =>
    (meters.size > 0 ? [...meters.values()] : [[]]).map((files) => joined(files, leftOut)),
  ) as [Flow[], Flow[]];
  const readings = readingsOf(taken, given);
  if (readings.kwh.length === 0) throw noReadings(all);
  if (parts.import.size === 0) notices.push('all the energy is export, and none was taken from the grid');
  return {
    readings,
    description: `${counted(parts.import.size > 0 ? taken.reduce((count, { kwh }) => count + kwh.length, 0) : readings.kwh.length, 'reading')} of ${listed([...described], 4)}${taken.length > 1 ? `, from ${taken.length} meters added up` : ''}`,
    leftOut,
    spreadKwh: taken.reduce((sum, flow) => sum + spreadOf(flow), 0),
    explanation: options.explain ? [...explanation, 'The first intervals:', ...firstIntervals(readings)] : [],
    notices: [...new Set(notices)],
  };
}
