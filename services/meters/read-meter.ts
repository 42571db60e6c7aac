import { GridlakeError } from '../runtime/errors.js';
import { clockText, type TimeZone } from '../runtime/time-zone.js';
import { counted, listed } from '../runtime/words.js';
import { checkEncoding } from '../table/encoding.js';
import { errorOf, problemOf } from '../table/problem.js';
import { quoted } from '../table/refusals.js';
import { choose, keepOneMeter } from './choose.js';
import { flowOf, type Plan, withoutStrayBlanks } from './flow.js';
import type { MeterOptions, Unit } from './meter-options.js';
import { withoutOrdinals } from './ordinals.js';
import { added, aligned, type Flow, joined, type Readings } from './readings.js';
import { doubtOf, shapeOf } from './running-totals.js';
import { nameOf, type Series, type Source } from './series.js';
import { evidenceOf, mendDayEnds } from './side.js';
import { sourcesOf } from './sources.js';
import { settleUnit } from './units.js';

export interface Meter {
  /** At least one, in order, with no overlap. */
  readings: Readings;
  /** How the files were understood. */
  description: string;
  /** The same at length, if it was asked for. */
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
      columns.map(([name]) => quoted(name)),
      30,
    )}`;
    throw errorOf({ reason, details: { ...details, fix: `${details.fix}. ${found}` }, unrelated: false });
  }
}

function unitOf(series: Series, source: Source, flag: Unit | undefined): Unit {
  const { units, unitAbove, notices } = series;
  if (units.length === 0 && flag && unitAbove && flag !== unitAbove)
    notices.push(`--unit says ${flag}, but the lines above the header say ${unitAbove}`);
  return settleUnit(nameOf(series), units.length > 0 || flag ? units : [unitAbove], flag, source.line);
}

function plansOf(
  source: Source,
  zone: TimeZone | undefined,
  options: MeterOptions,
): (Plan & { direction: Direction })[] {
  const { taken, given } = choose(source, options);
  const plans = [...taken, ...given].map((chosen) => {
    if (chosen.failure) throw chosen.failure;
    const unit = unitOf(chosen, source, options.unit);
    const series = withoutStrayBlanks(withoutOrdinals(chosen, chosen.zone ?? zone, options.interval));
    const isLone = !series.ends && !series.isNumbered;
    if (isLone) mendDayEnds(series);
    const shape = unit.endsWith('h') ? (options.values ?? shapeOf(series)) : 'interval';
    return {
      series,
      unit,
      shape,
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
  const names = listed(source.series.map((series) => quoted(nameOf(series))));
  const error = new GridlakeError(
    names ? `there are no readings of electricity in ${names}` : 'no column holds readings',
    { fix: 'name the column with --energy-column' },
  );
  return within(source, () => {
    throw source.series.find(({ failure }) => failure)?.failure ?? error;
  });
}

/** A negative import is export. */
function readingsOf(taken: Flow, given: Flow): Readings {
  const [net, exported] = aligned([taken, given]) as [Flow, Flow];
  const [kwh, exportedKwh] = [net.kwh.slice(), exported.kwh.slice()];
  for (let row = 0; row < kwh.length; row++) {
    if (kwh[row]! > 0) continue;
    exportedKwh[row]! -= kwh[row]!;
    kwh[row] = 0;
  }
  return { ...net, kwh, exportedKwh };
}

const firstIntervals = ({ start, end, kwh, exportedKwh }: Readings): string[] =>
  [...start.subarray(0, INTERVALS_SHOWN)].map(
    (time, row) =>
      `  ${clockText(time)} to ${clockText(end[row]!)} UTC: ${Number(kwh[row]!.toPrecision(6))} kWh taken, ${Number(exportedKwh[row]!.toPrecision(6))} kWh exported`,
  );

/** Reads a meter's exports as one series. `zone` is that of times without an offset. */
export async function readMeter(
  files: string | string[],
  zone: TimeZone | undefined,
  options: MeterOptions,
): Promise<Meter> {
  if (options.encoding !== undefined) await checkEncoding(options.encoding);
  const all: Source[] = [];
  for (const file of [files].flat()) all.push(...(await sourcesOf(file, options)));
  if (all.length === 0) throw new GridlakeError('no meter file was given', { fix: 'name one', exitCode: 2 });
  keepOneMeter(all, options.meter);
  const sources = all.filter(({ series }) => series.length > 0);
  const plans = sources.map((source) => within(source, () => plansOf(source, zone, options)));
  // A file that stops in the middle of a day is stamped as the others of its kind are.
  for (const plan of plans.flat())
    if (plan.evidence.length === 0)
      plan.evidence =
        plans.flat().find(({ series, evidence }) => evidence[0] && series.column === plan.series.column)
          ?.evidence ?? [];

  const parts: Record<Direction, { file: string; flow: Flow }[]> = { import: [], export: [] };
  const described = new Set<string>();
  const explanation: string[] = [];
  const notices: string[] = [];
  sources.forEach((source, at) => {
    const read = plans[at]!.map((plan) => ({
      ...plan,
      ...within(source, () => flowOf(plan, zone, options)),
    }));
    for (const direction of ['import', 'export'] as const) {
      const flows = read
        .filter((each) => each.direction === direction)
        .map(({ flow }) => (direction === 'import' ? flow : { ...flow, kwh: flow.kwh.map(Math.abs) }));
      if (flows.length > 0) parts[direction].push({ file: source.file, flow: added(flows) });
    }
    for (const { series, unit, timing, direction } of read)
      if (direction === read[0]!.direction) described.add(`${quoted(nameOf(series))} in ${unit} (${timing})`);
    explanation.push(`How ${source.file} was read:`);
    for (const [name, role] of source.columns) {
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

  const readings = readingsOf(joined(parts.import, notices), joined(parts.export, notices));
  if (readings.kwh.length === 0) throw noReadings(all);
  if (parts.import.length === 0) notices.push('all the energy is export, and none was taken from the grid');
  return {
    readings,
    description: `${counted(readings.kwh.length, 'reading')} of ${listed([...described], 4)}`,
    explanation: options.explain ? [...explanation, 'The first intervals:', ...firstIntervals(readings)] : [],
    notices: [...new Set(notices)],
  };
}
