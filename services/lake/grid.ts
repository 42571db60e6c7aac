import type { DayAhead } from './day-ahead.js';
import { MissingDataset, zonesInScope } from './scope.js';
import { readZoneHours } from './zone-hours.js';
import { asIdIfOne, resolveZones, zonesToRead } from './zone-names.js';
import { feedRecordOf, unknownFuelsRefusal } from './feed-states.js';
import { hasDataset, type Manifest, zonesOf, type ZoneSummary } from './manifest.js';
import { askVersion, type LakeOptions, VERSION_OPTIONS, zonesOption } from './open.js';
import { choice, type Values } from '../base/options.js';
import type { Snapshot } from './snapshot.js';
import { DAY_MS, HOUR_MS } from '../base/durations.js';
import { GridlakeError, wrongCall } from '../base/errors.js';
import type { Period } from '../base/periods.js';
import { TimeZone } from '../base/time-zone.js';
import { counted } from '../base/words.js';

export type Factor = 'direct' | 'lifecycle';

export const FACTOR_COLUMNS = {
  direct: 'carbon_intensity',
  lifecycle: 'carbon_intensity_lifecycle',
} as const;
const WORDS = { direct: 'direct', lifecycle: 'life-cycle' };

export const GRID_OPTIONS = {
  zones: { ...zonesOption('The zone of the grid, by id or name.'), config: true },
  factor: choice('factor', ['direct', 'lifecycle'], 'Which carbon intensity. direct by default.'),
  ...VERSION_OPTIONS,
};

export type GridOptions = LakeOptions & Values<typeof GRID_OPTIONS>;

/** With `dayAhead`, a grid comes with its day-ahead figures: all, or all but private prices. */
type ReadOptions = GridOptions & {
  dayAhead?: 'all' | 'public';
  /** Their period, if not that of the grid. */
  dayAheadSpan?: Period;
};

const AHEAD_MS = 5 * DAY_MS;

/** One zone's hours, with no hole in the arrays: NaN stands for a missing value. */
export interface Grid {
  zone: string;
  name: string | null;
  /** Of all its hours, whatever span was read. */
  summary: ZoneSummary;
  /** Of the version that was read. */
  manifest: Manifest;
  factor: Factor;
  generated: boolean;
  /** About the hours that were read. */
  warnings: string[];
  /** The hour of index 0, counted from 1970. */
  firstHour: number;
  intensity: Float64Array;
  cfe: Float64Array;
  /** 1 for an estimate. */
  estimated: Float64Array;
  /** Over the span and the 5 days after it, if it was asked for and the lake has any. */
  dayAhead?: DayAhead;
}

/** NaN for an hour without a value, inside the zone's years or not. */
export const intensityAt = (grid: Grid, hour: number): number => grid.intensity[hour - grid.firstHour] ?? NaN;

function idIn(snapshot: Snapshot, given: string): string {
  if (!hasDataset(snapshot.manifest, 'electricity')) throw new MissingDataset('electricity', snapshot);
  return resolveZones(zonesOf(snapshot.manifest), [given])![0]!;
}

async function dayAheadOf(snapshot: Snapshot, zone: string, span: Period, isPublic: boolean) {
  await snapshot.open('day_ahead');
  if (!hasDataset(snapshot.manifest, 'day_ahead')) return undefined;
  return (await import('./day-ahead.js')).readDayAhead(snapshot, zone, span, isPublic);
}

async function readZone(
  snapshot: Snapshot,
  given: string,
  { factor = 'direct', dayAhead, dayAheadSpan }: ReadOptions,
  span?: Period,
): Promise<Grid> {
  const zone = idIn(snapshot, given);
  const { manifest } = snapshot;
  const held = zonesOf(manifest).find((summary) => summary.zone === zone)!;
  if (factor === 'lifecycle' && held.basis === 'neso')
    throw new GridlakeError(`NESO gives no life-cycle intensity for ${zone}`, { fix: 'leave out --factor' });
  const first = Math.max(held.first, Math.floor((span?.from ?? -Infinity) / HOUR_MS) * HOUR_MS);
  const last = Math.min(held.last, span?.until ?? Infinity);
  const other = factor === 'direct' ? 'lifecycle' : 'direct';
  const names = [FACTOR_COLUMNS[factor], 'cfe', 'estimated'] as const;
  const hours = await readZoneHours(snapshot, zone, { first, last }, names);
  const intensity = hours[FACTOR_COLUMNS[factor]];
  const column = FACTOR_COLUMNS[other];
  const others = intensity.includes(NaN)
    ? (await readZoneHours(snapshot, zone, { first, last }, [column]))[column]
    : [];
  const onlyOther = others.filter((value, hour) => value >= 0 && Number.isNaN(intensity[hour])).length;
  const lack = `${zone} has only ${WORDS[other]} intensity for ${counted(onlyOther, 'hour')}`;
  if (onlyOther > 0 && intensity.every(Number.isNaN))
    throw new GridlakeError(`${lack}, and no ${WORDS[factor]} one`, { fix: `pass --factor ${other}` });
  const feed = feedRecordOf(manifest, held)?.feed;
  if (feed?.unknownFuels && intensity.length > 0 && intensity.every(Number.isNaN))
    throw new GridlakeError(...unknownFuelsRefusal(feed));
  const ahead = dayAheadSpan ?? { from: first, until: (span?.until ?? last + HOUR_MS) + AHEAD_MS };
  return {
    zone,
    name: held.name,
    summary: held,
    manifest,
    factor,
    generated: manifest.generated,
    warnings: onlyOther > 0 ? [`${lack}, which --factor ${other} would use.`] : [],
    firstHour: first / HOUR_MS,
    intensity,
    cfe: hours.cfe,
    estimated: hours.estimated,
    dayAhead: dayAhead && (await dayAheadOf(snapshot, zone, ahead, dayAhead === 'public')),
  };
}

export function onlyZone({ zones }: GridOptions): string {
  const [zone, ...others] = new Set(zones?.map(asIdIfOne));
  if (zone !== undefined && others.length === 0) return zone;
  throw wrongCall(
    'this question is about exactly one zone',
    'name it once, as in --zone IT. `gridlake status` lists the zones',
  );
}

function askZone<T>(
  options: GridOptions,
  work: (snapshot: Snapshot, given: string) => Promise<T>,
): Promise<T> {
  const zone = onlyZone(options);
  return askVersion({ ...options, format: 'parquet', zones: zonesToRead([zone]) }, (snapshot) =>
    work(snapshot, zone),
  );
}

/** All of the zone's hours, or those that `span` touches. */
export const readGrid = async (options: ReadOptions, span?: Period): Promise<Grid> =>
  askZone(options, (snapshot, given) => readZone(snapshot, given, options, span));

/** Several zones, all of one version of the lake. Each may fail by itself. There is no manifest if the lake failed. */
export const readGrids = (
  options: ReadOptions,
  zones: readonly string[],
  span: Period,
): Promise<{ manifest?: Manifest; reads: PromiseSettledResult<Grid>[] }> =>
  askVersion({ ...options, format: 'parquet', zones: zonesToRead(zones) }, async (snapshot) => ({
    reads: await Promise.allSettled(zones.map((given) => readZone(snapshot, given, options, span))),
    manifest: snapshot.manifest,
  })).catch((reason: unknown) => ({ reads: zones.map(() => ({ status: 'rejected', reason })) }));

/** The time zone that `tz` names, where `local` is the grid zone's own. */
export async function timeZoneFor(options: GridOptions & { tz?: string }): Promise<TimeZone> {
  if (options.tz?.toLowerCase() !== 'local') return new TimeZone(options.tz);
  const { zoneRow } = await import('./zone-list.js');
  const { localTimeZone, unknownLocalTime } = await import('./time-zones.js');
  const [summary] = await askZone({ ...options, reporter: undefined }, (snapshot, given) =>
    Promise.resolve(zonesInScope(snapshot, { zones: [idIn(snapshot, given)] })),
  );
  if (zoneRow(summary!).time_zone === null) throw unknownLocalTime(summary!.zone, 2);
  return localTimeZone(summary!.zone, 2);
}
