import { HOUR_MS, MINUTE_MS } from '../base/durations.js';
import { GridlakeError, wrongCall } from '../base/errors.js';
import { addToGroup, groupBy } from '../base/group-by.js';
import type { Period } from '../base/periods.js';
import { checkEncoding } from '../base/text.js';
import { clockText, type TimeZone } from '../base/time-zone.js';
import { counted, listed } from '../base/words.js';
import { quoted } from '../table/refusals.js';
import { distanceRange, rangeOf } from '../table/steps.js';
import { leftOutOf } from './account.js';
import { gapsIn, oneWay, periodsOf, readingsOf } from './balance.js';
import { flowOf } from './flow.js';
import { keepOneMeter } from './one-meter.js';
import { ROLES } from './picks.js';
import { type Asked, nothingTaken, plansOf, within } from './plans.js';
import { added, type Flow, joined, type Readings } from './readings.js';
import { countOf, type LeftOut, nameOf, type Source } from './series.js';
import { sourcesOf } from './sources.js';
import type { Plan } from './timing.js';
import { hasAny } from './words.js';

export interface Meter {
  /** At least one, in order, with no overlap. */
  readings: Readings;
  /** How the files were understood. */
  description: string;
  /** All that the files hold and the readings do not. */
  leftOut: LeftOut[];
  /** When a meter had no reading. The time between sessions is no gap. */
  gaps: Period[];
  /** It is no log of sessions, so a time with no reading is a gap. */
  isContinuous: boolean;
  /** The readings are a site's generation, and it has no load. */
  isRoof: boolean;
  /** Of each series that was read, with its meter. */
  names: string[];
  /** What was taken in readings of more than an hour. */
  spreadKwh: number;
  /** The description at length, if it was asked for. */
  explanation: string[];
  notices: string[];
}

const ROLE_WORDS = { energy: 'import', export: 'export', generation: 'generation' };

const INTERVALS_SHOWN = 3;

const spreadOf = ({ start, end, kwh }: Flow): number =>
  distanceRange(start, end).most <= HOUR_MS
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
  options: Asked,
): Promise<Meter> {
  if (options.encoding !== undefined) checkEncoding(options.encoding);
  const all: Source[] = [];
  for (const file of [files].flat()) all.push(...(await sourcesOf(file, options)));
  if (all.length === 0) throw wrongCall('no meter file was given', 'name one');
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
  const parts = new Map(ROLES.map((role) => [role, new Map<string, Parameters<typeof joined>[0]>()]));
  const covered = new Map<string, Period[]>();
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
    for (const role of ROLES) {
      for (const [meter, own] of groupBy(
        read.filter((each) => each.role === role),
        meterOf,
      )) {
        const flows = own.map(({ flow, series }) =>
          role === 'energy' && !options.isOutput ? flow : oneWay(flow, series, role, source.leftOut),
        );
        const part = {
          file: source.file,
          flow: added(flows),
          addsUp: addsUp || own.every(({ series }) => series.isSessions),
        };
        addToGroup(parts.get(role)!, meter, part);
      }
    }
    for (const each of read.filter(({ role }) => role === read[0]!.role)) {
      const { series, unit, timing } = each;
      described.add(`${quoted(nameOf(series))} in ${unit} (${timing})`);
      // Some meters give no import while they export.
      const own = read.filter(
        (other) => other === each || (other.role === 'export' && meterOf(other) === meterOf(each)),
      );
      const key = `${meterOf(each)} ${hasAny(series.topics, 'tariff', 'branch') ? '' : nameOf(series)}`;
      if (
        !series.isSessions &&
        (each.role === 'energy' || plans.flat().every(({ role }) => role !== 'energy'))
      )
        covered.set(key, [covered.get(key) ?? [], ...own.map(({ flow }) => periodsOf(flow))].flat());
    }
    explanation.push(`How ${source.file} was read:`);
    for (const [name, use] of source.columns.filter(([name]) => name)) {
      const uses = read
        .filter(({ series }) => series.column === name)
        .map(
          ({ series, role, unit, timing }) =>
            `${[...series.labels, ROLE_WORDS[role]].join(': ')} in ${unit} (${timing})`,
        );
      explanation.push(`  ${quoted(name)}: ${use ?? (uses.join('; ') || 'not used')}`);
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
  const [taken, given, generation] = [...parts.values()].map((meters) =>
    (meters.size > 0 ? [...meters.values()] : [[]]).map((files) => joined(files, leftOut)),
  ) as [Flow[], Flow[], Flow[]];
  if (options.generationColumn && parts.get('generation')!.size === 0)
    throw new GridlakeError('no file has the column of --generation-column', {
      file: all[0]!.file,
      fix: 'check its name',
    });
  const isRoof = Boolean(options.mayBeRoof) && parts.get('energy')!.size === 0;
  const readings = readingsOf(
    isRoof
      ? { energy: generation, export: given, generation: [] }
      : { energy: taken, export: given, generation },
  );
  const isNothing =
    taken.every(({ kwh }) => !(rangeOf(kwh).most > 0)) || plans.flat().some(({ isInDoubt }) => isInDoubt);
  if (readings.kwh.length === 0 || (isNothing && !options.exportColumn && !isRoof))
    nothingTaken(
      all,
      plans[0]?.flatMap(({ role, series }) => (role === 'export' ? series : [])) ?? [],
      options,
    );
  if (readings.selfConsumedKwh && spreadOf(added(taken)) > 0)
    notices.push(
      'generation was netted over intervals of more than an hour, which overstates what the site used of it',
    );
  // A meter that is blank throughout has no flow.
  const meters = new Set(all.flatMap(({ series }) => series.flatMap(({ meter }) => (addsUp && meter) || [])));
  const silent = [...meters].filter((meter) =>
    all.every(({ series }) => series.every((each) => each.meter !== meter || countOf(each) === 0)),
  );
  const span = { from: readings.start[0]!, until: readings.end.at(-1)! };
  const count = taken.reduce((sum, { kwh }) => sum + kwh.length, 0) || readings.kwh.length;
  return {
    readings,
    description: `${counted(count, 'reading')} of ${listed([...described], 4)}${taken.length > 1 ? `, from ${taken.length} meters added up` : ''}`,
    gaps: covered.size > 0 ? gapsIn([...covered.values(), ...silent.map(() => [])], span) : [],
    isRoof,
    names: plans.flat().map(({ series }) => `${series.meter ?? ''} ${nameOf(series)}`),
    isContinuous: covered.size > 0,
    leftOut,
    spreadKwh: taken.reduce((sum, flow) => sum + spreadOf(flow), 0),
    explanation: options.explain ? [...explanation, 'The first intervals:', ...firstIntervals(readings)] : [],
    notices: [...new Set(notices)],
  };
}
