import { withoutFolders } from '../base/address.js';
import { GridlakeError } from '../base/errors.js';
import type { Period } from '../base/periods.js';
import { type BasisId, isStub } from './bases.js';
import { type Dataset, type FileKind, type Layer, LAYERS, PLANTS_PART, recentOf } from './datasets.js';

export const FORMAT_VERSION = 4;
export const MANIFEST_PATH = 'manifest.json';

export interface YearSummary {
  year: number;
  /** Hours with a direct intensity, and how many of those are estimates. */
  hours: number;
  estimated: number;
  /** The sum of those intensities. Format version 1 has none. */
  total?: number;
}

export interface ZoneSpan {
  zone: string;
  /** Epoch milliseconds of the first and last row. */
  first: number;
  last: number;
}

export interface ZoneSummary extends ZoneSpan {
  name: string | null;
  basis: BasisId;
  /** The numbers of the methods that a feed's hours were derived by. Format version 2 has none, and used method 1. */
  methods?: number[];
  /** Its newest hour with a direct intensity, where blank ones follow. Null if it has none. */
  newest?: number | null;
  years: YearSummary[];
}

export interface StoredFile {
  bytes: number;
  sha256: string;
  /** While this and the size hold, a query trusts the file without hashing it. */
  modified: number;
  /** Names the staging folder in which it waits until it is in place. */
  commit?: string;
}

export interface Part<Zone extends ZoneSpan = ZoneSpan> {
  rows: number;
  zones: Zone[];
  /** The names of its series, in that layer. */
  series?: string[];
  files: { parquet: StoredFile } & Partial<Record<FileKind, StoredFile>>;
}

/** How far one thing that a publisher offers has been fetched. Times are epoch milliseconds. */
export interface FetchState {
  /** The parts of `series` that its answers went to. */
  tables: string[];
  asked: Period[];
  /** What was fetched when it was no longer new, and so need not be fetched every time. */
  settled: Period[];
  /** When the last days were last fetched, and when the last quarter and the holes were. */
  askedAt: number;
  recheckedAt: number;
  /** Where an answer that withdrew most values began, and since when such answers have been doubted. */
  doubt?: { from: number; since: number };
}

/** A zone that a feed fills. */
export interface FeedState {
  /** As in `consumption:DE`. */
  source: string;
  zone: string;
  /** The start of the earliest range that was asked for. */
  since: number;
  /** The periods whose series its figures are derived from. */
  covered?: Period[];
  /** What format version 2 fetched, which kept the figures and not their series. */
  settled?: Period[];
  /** Where those lack something, by the name in `fetched`. */
  holes?: Record<string, Period[]>;
  /** The method and factors by which it was last derived, and the first hour whose series have changed since. */
  derivedBy?: string;
  staleFrom?: number;
  /** It was asked for up to the present, so new hours are expected. */
  isLive?: boolean;
  /** Format version 2 has this in its place, above 0 for the same. */
  askedAt?: number;
  /** The first run chose it, not the user. */
  starter?: boolean;
  /** It is from before format version 4, and gives way to the zone's best feed at the next fetch. */
  switches?: boolean;
  /** The years that have no figures, since so much of their generation is of unknown fuel. */
  unknownFuels?: { year: number; pct: number }[];
}

/** How far one series of the day ahead has been fetched. */
export interface SeriesState {
  /** The hours that have a value, or are too old to get one. */
  had: Period[];
  /** When its last days were last asked for, or a request last failed. */
  askedAt: number;
  hasValues?: boolean;
  hasFailed?: boolean;
}

/** A zone whose day-ahead figures are fetched. It is no source of the zone's hours, and leaves their basis alone. */
export interface DayAheadState {
  /** The publisher's zone. */
  grid: string;
  biddingZone?: string;
  /** The start of the earliest range that was asked for. */
  since: number;
  /** A command named it, so it is followed without a feed too. */
  wasNamed: boolean;
  series: Partial<Record<string, SeriesState>>;
}

export interface SourceRecord {
  /** An absolute path or a URL without its secrets, with `!member` for a file in an archive. */
  origin: string;
  /** The end of `origin` that names a file in an archive or a sheet in a workbook, from its `!` on. */
  member?: string;
  dataset: Dataset;
  /** Of the file as it was given: for a member, of its archive. */
  sha256: string;
  rows: number;
  ingestedAt: string;
  /** The hours it gave for each zone, in epoch milliseconds. */
  spans: { zone: string; first: number; last: number }[];
  /** How to tell cheaply that the origin has not changed: a file's size and times, or HTTP validators. */
  stamp?: Record<string, string | number>;
  /** A later ingest changed some of its values, so reading it again would change the lake. */
  superseded?: boolean;
  /** Another member of its archive was refused and left out. */
  partial?: boolean;
  /** The reading options it was ingested with, if any. */
  options?: string;
  /** It came as a default download. Up to format version 3, nothing says so. */
  byDefault?: true;
  feed?: FeedState;
}

export interface Manifest {
  formatVersion: typeof FORMAT_VERSION;
  /** Tells its results from another lake's. See `idOf`. */
  id?: string;
  /** The number of the lake's current version, and 0 before the first. */
  version: number;
  /** The earliest version that can still be asked for, if that is not the first. */
  oldest?: number;
  updatedAt: string | null;
  /** The rows come from `gridlake sample`. A lake is all generated or all real. */
  generated: boolean;
  parts: Record<Exclude<Layer, 'electricity'>, Record<string, Part>> & {
    electricity: Record<string, Part<ZoneSummary>>;
  };
  /** By country and year, and for the plants: a text that changes whenever those rows do. */
  marks: Record<string, Record<string, string>>;
  /** The feeds, and the latest of the other sources. */
  sources: SourceRecord[];
  /** By the name of what a publisher is asked for, such as `energy-charts-DE`. */
  fetched: Record<string, FetchState>;
  /** By the zone's id in the lake. */
  dayAhead?: Record<string, DayAheadState>;
  /** Zones that were taken out, with what a restore needs to follow their feeds again. */
  dropped?: Record<string, Partial<Pick<Manifest, 'sources' | 'fetched'>>>;
  hasArchive?: boolean;
  /** The earlier format version that it was read from, and is stored as until the next commit. */
  olderFormat?: number;
}

const noParts = () => Object.fromEntries(LAYERS.map((layer) => [layer, {}])) as Manifest['parts'];

export const emptyManifest = (): Manifest => ({
  formatVersion: FORMAT_VERSION,
  version: 0,
  marks: {},
  updatedAt: null,
  generated: false,
  parts: noParts(),
  sources: [],
  fetched: {},
});

/** A lake from before ids goes by the time of its last commit, which the next one keeps as its id. */
export const idOf = ({ id, updatedAt }: Manifest): string | undefined => id ?? updatedAt ?? undefined;

export const hasDataset = (manifest: Manifest, dataset: Dataset): boolean =>
  Object.keys(manifest.parts[dataset]).length > 0;

/** The origin of the file as it was given, which for a member is its archive. */
export const sourceOf = ({ origin, member }: SourceRecord): string =>
  member ? origin.slice(0, -member.length) : origin;

export const withTodaysOrigin = (record: SourceRecord): SourceRecord => ({
  ...record,
  origin: withoutFolders(sourceOf(record)) + (record.member ?? ''),
});

/** The parts that hold a country or the plants, the main one first. */
export const partsOf = (manifest: Manifest, dataset: Layer, base: string): string[] =>
  [base, recentOf(base)].filter((part) => part in manifest.parts[dataset]);

export const storedFiles = ({ parts }: Manifest): StoredFile[] =>
  Object.values(parts).flatMap((each) => Object.values(each).flatMap(({ files }) => Object.values(files)));

export const newestOf = ({ newest, last }: ZoneSummary): number | null =>
  newest === undefined ? last : newest;

function withRecent(main: ZoneSummary | undefined, recent: ZoneSummary): ZoneSummary {
  if (!main) return recent;
  const [last, next] = [main.years.at(-1)!, recent.years[0]!];
  const total = last.total === undefined ? undefined : last.total + next.total!;
  const shared = {
    year: last.year,
    hours: last.hours + next.hours,
    estimated: last.estimated + next.estimated,
    total,
  };
  const years =
    last.year === next.year
      ? [...main.years.slice(0, -1), shared, ...recent.years.slice(1)]
      : [...main.years, ...recent.years];
  const newest = recent.newest === null ? newestOf(main) : recent.newest;
  const methods = [...new Set([main, recent].flatMap(({ methods = [1] }) => methods))].sort((a, b) => a - b);
  return {
    ...main,
    name: recent.name ?? main.name,
    basis: recent.basis,
    methods,
    last: recent.last,
    newest,
    years,
  };
}

export function zonesOf({ parts }: Manifest): ZoneSummary[] {
  const zones = new Map<string, ZoneSummary>();
  for (const part of Object.keys(parts.electricity).sort())
    for (const summary of parts.electricity[part]!.zones)
      zones.set(summary.zone, withRecent(zones.get(summary.zone), summary));
  return [...zones.keys()].sort().map((zone) => zones.get(zone)!);
}

/** Format version 1 had no history, and took all real hours from Electricity Maps. Its data files stay as they are. */
function fromVersion1(manifest: Manifest): Manifest {
  const marks: Manifest['marks'] = {};
  for (const [part, { files }] of Object.entries({
    ...manifest.parts.electricity,
    ...manifest.parts.plants,
  })) {
    const zones = manifest.parts.electricity[part]?.zones ?? [];
    for (const zone of zones) zone.basis ??= manifest.generated ? 'generated' : 'electricity-maps';
    const years = part === PLANTS_PART ? [0] : zones.flatMap((zone) => zone.years.map(({ year }) => year));
    marks[part] = Object.fromEntries(years.map((year) => [year, files.csv!.sha256.slice(0, 8)]));
  }
  const version = Object.keys(marks).length > 0 ? 1 : 0;
  return { ...manifest, version, marks };
}

/** Up to format version 3, `energy-charts:` meant production, and Energy-Charts could stand for Britain. */
function withTodaysFeeds(records: SourceRecord[]): SourceRecord[] {
  const renamed = (text: string): string => text.replace(/^energy-charts:/, 'production:');
  // Beside the same zone's consumption, production was chosen for what it is.
  const isChosen = ({ source, zone }: FeedState): boolean =>
    !isStub({ source }) &&
    records.some(
      ({ feed }) => feed && feed.zone !== zone && feed.source === `consumption:${source.split(':')[1]}`,
    );
  return records.map(({ feed, ...record }) =>
    feed && /^(energy-charts:|consumption:GB$)/.test(feed.source)
      ? {
          ...record,
          origin: renamed(record.origin),
          feed: { ...feed, source: renamed(feed.source), switches: !isChosen(feed) },
        }
      : { ...record, feed },
  );
}

export function parseManifest(content: Buffer, file: string): Manifest {
  let manifest: Partial<Omit<Manifest, 'formatVersion'> & { formatVersion: number }> | null = null;
  try {
    manifest = JSON.parse(content.toString()) as Manifest;
  } catch {
    // Refused below, like any other content that is not a manifest.
  }
  const version = manifest?.formatVersion ?? 0;
  if (version > FORMAT_VERSION) {
    throw new GridlakeError(
      `the lake has format version ${version}, and this gridlake reads up to version ${FORMAT_VERSION}`,
      { file, fix: 'upgrade gridlake. The lake was not touched.' },
    );
  }
  if (
    version < 1 ||
    !manifest?.parts?.electricity ||
    !manifest.parts.plants ||
    !Array.isArray(manifest.sources) ||
    (version > 1 && !(manifest.marks && Number.isInteger(manifest.version)))
  ) {
    throw new GridlakeError('the manifest is damaged, or is not a gridlake manifest', {
      file,
      fix: "restore it from a backup, or ingest this lake's parquet folders into a new --lake",
    });
  }
  const parts = { ...noParts(), ...manifest.parts };
  const current = { fetched: {}, ...manifest, formatVersion: FORMAT_VERSION, parts } as Manifest;
  if (version < 4) {
    current.olderFormat = version;
    current.sources = current.sources.map(withTodaysOrigin);
    for (const holder of [current, ...Object.values(current.dropped ?? {})])
      holder.sources &&= withTodaysFeeds(holder.sources);
  }
  return version === 1 ? fromVersion1(current) : current;
}
