import { mapConcurrently } from '../../base/concurrency.js';
import { GridlakeError } from '../../base/errors.js';
import { sha256 } from '../../base/hash.js';
import type { Reporter } from '../../base/reporter.js';
import { counted } from '../../base/words.js';
import type { Layer } from '../datasets.js';
import type { Lock } from '../lock.js';
import type { Manifest } from '../manifest.js';
import { pack, type PlainRows, unpack } from '../packed.js';
import type { Snapshot } from '../snapshot.js';

// The lake's files hold its current version. Each version's entry here says how to get the one before it back.
// Entries are written before the manifest, so any beyond the manifest's version belong to a commit that failed.

/** Takes a country, or the plants, one version back. */
export interface Undo {
  /** By zone, the first and last of each run of hours that the version added. They count from 1970. */
  added?: Record<string, [number, number][]>;
  /** The rows that it replaced or removed: themselves if they are few, or else the hash that names their file. */
  rows?: PlainRows | string;
}

export interface HourCounts {
  added: number;
  revised: number;
  removed: number;
}

export interface Version {
  version: number;
  time: string;
  sources: string[];
  /** Less those removed. */
  added: number;
  revised: number;
  dayAhead?: HourCounts;
  /** By `undoKey`. */
  undo: Record<string, Undo>;
  /** Of the commits after it that changed only series, and so made no version of their own. */
  amendments?: Record<string, Undo>[];
}

export const undoKey = (layer: Layer, part: string): string =>
  layer === 'electricity' || layer === 'plants' ? part : `${layer}.${part}`;

/** In the order of their commits. */
export const undosOf = ({ undo, amendments = [] }: Version): Record<string, Undo>[] => [undo, ...amendments];

/** What a commit did to one country, or to the plants. */
export interface PartChange {
  dataset: Layer;
  part: string;
  years: number[];
  added: number;
  revised: number;
  removed?: number;
  undo: Undo;
  /** The local file that `undo.rows` names. */
  rowsFile?: string;
}

/** The hours of `electricity` that changes add, less those that they remove, and that they revise. */
export function hoursChanged(changes: readonly PartChange[]): { added: number; revised: number } {
  const total = (name: 'added' | 'revised'): number =>
    changes.reduce((sum, change) => sum + (change.dataset === 'electricity' ? change[name] : 0), 0);
  return { added: total('added'), revised: total('revised') };
}

/** A change's `added` is less those removed. Here the two are apart. */
export function hourCountsOf(changes: readonly Pick<PartChange, keyof HourCounts>[]): HourCounts {
  const total = (name: keyof HourCounts): number => changes.reduce((sum, each) => sum + (each[name] ?? 0), 0);
  return { added: total('added') + total('removed'), revised: total('revised'), removed: total('removed') };
}

export function dayAheadChanged(changes: readonly PartChange[]): HourCounts | undefined {
  const own = changes.filter(({ dataset }) => dataset === 'day_ahead');
  return own.length > 0 ? hourCountsOf(own) : undefined;
}

/** Such as "24 day-ahead hours revised", for each count above 0. */
export const describeDayAhead = (counts: Partial<HourCounts> = {}): string[] =>
  (['added', 'revised', 'removed'] as const).flatMap((name) =>
    counts[name] ? `${counted(counts[name], 'day-ahead hour')} ${name}` : [],
  );

export const HISTORY = 'history';
const MOST_ENTRIES = 128;
const MOST_BYTES = 64_000;
const SOURCES_NAMED = 20;

export const logPath = (first: number): string => `${HISTORY}/${String(first).padStart(9, '0')}.json.gz`;
export const rowsPath = (hash: string): string => `${HISTORY}/rows/${hash}.json.gz`;

const damaged = ({ storage }: Snapshot, path: string): GridlakeError =>
  new GridlakeError("this part of the lake's history is missing or damaged", {
    file: storage.locate(path),
    fix: 'restore it from a backup, or run `gridlake status --repair` to forget the versions that need it',
  });

/** The first version of each file of the log. */
export async function firstVersions({ storage, manifest }: Snapshot): Promise<number[]> {
  const names = await storage.list(HISTORY);
  return names
    .flatMap((name) => /^(\d+)\.json\.gz$/.exec(name)?.[1] ?? [])
    .map(Number)
    .filter((first) => first <= manifest.version);
}

const sourcesNamed = (causes: readonly string[]): string[] =>
  causes.length > SOURCES_NAMED
    ? [...causes.slice(0, SOURCES_NAMED), `and ${causes.length - SOURCES_NAMED} more`]
    : [...causes];

/** All that a lake of format version 1 holds is its first version. */
const firstOf = (manifest: Manifest): Version => ({
  version: 1,
  time: manifest.updatedAt!,
  sources: sourcesNamed(manifest.sources.map(({ origin }) => origin)),
  added: Object.values(manifest.parts.electricity).reduce((sum, part) => sum + part.rows, 0),
  revised: 0,
  undo: {},
});

/** One file of the log: the versions from `first` until `until`. One that is missing or damaged is undefined. */
export interface LogFile {
  first: number;
  until: number;
  read(): Promise<(Version | undefined)[]>;
}

/** The files that have the versions from `from` to the current one. */
export async function logFiles(snapshot: Snapshot, from = snapshot.manifest.oldest ?? 1): Promise<LogFile[]> {
  const { storage, manifest } = snapshot;
  if (from > manifest.version) return [];
  if (manifest.olderFormat === 1)
    return [{ first: 1, until: 2, read: () => Promise.resolve([firstOf(manifest)]) }];
  const names = await firstVersions(snapshot);
  const firsts = [names.findLast((first) => first <= from) ?? from, ...names.filter((first) => first > from)];
  return firsts.map((name, index) => {
    const [first, until] = [Math.max(name, from), firsts[index + 1] ?? manifest.version + 1];
    async function read() {
      const content = await storage.read(logPath(name));
      const found = new Map((content && unpack<Version[]>(content))?.map((entry) => [entry.version, entry]));
      return Array.from({ length: until - first }, (_, at) => found.get(first + at));
    }
    return { first, until, read };
  });
}

export async function versionsIn(snapshot: Snapshot, file: LogFile): Promise<Version[]> {
  const versions = await file.read();
  if (versions.every((entry) => entry !== undefined)) return versions;
  throw damaged(
    snapshot,
    logPath((await firstVersions(snapshot)).findLast((name) => name <= file.first) ?? file.first),
  );
}

/** What `pick` makes of each version from `from` on. A long history does not fit in memory whole. */
export async function readVersions<T>(
  snapshot: Snapshot,
  pick: (entry: Version) => T,
  from?: number,
): Promise<T[]> {
  const files = await logFiles(snapshot, from);
  return (
    await mapConcurrently(files, 4, async (file) => (await versionsIn(snapshot, file)).map(pick))
  ).flat();
}

export async function replacedRows(snapshot: Snapshot, { rows }: Undo): Promise<PlainRows | undefined> {
  if (typeof rows !== 'string') return rows;
  const content = await snapshot.storage.read(rowsPath(rows));
  if (content && sha256(content) === rows) return unpack<PlainRows>(content);
  throw damaged(snapshot, rowsPath(rows));
}

/** Logs a commit: as the version that follows the snapshot's, or as an amendment after that one. */
export async function appendVersion(
  snapshot: Snapshot,
  lock: Lock,
  next: { time: string; causes: readonly string[]; changes: readonly PartChange[]; isVersion: boolean },
  reporter: Reporter,
): Promise<void> {
  const { storage, manifest } = snapshot;
  if (manifest.olderFormat === 1 && manifest.version > 0)
    await lock.replace(logPath(1), pack([firstOf(manifest)]));
  const { time, causes, changes, isVersion } = next;
  if (!isVersion && (changes.length === 0 || manifest.version === 0)) return;
  await mapConcurrently(changes, 8, async ({ undo, rowsFile }, index) => {
    if (rowsFile === undefined) return;
    await storage.put(`${lock.folder}/undo-${index}`, rowsFile);
    await lock.publish(`undo-${index}`, rowsPath(undo.rows as string));
  });
  const undo = Object.fromEntries(changes.map((each) => [undoKey(each.dataset, each.part), each.undo]));

  const first = (await firstVersions(snapshot)).at(-1);
  const content = first === undefined ? undefined : await storage.read(logPath(first));
  const earlier = content && unpack<Version[]>(content)?.filter(({ version }) => version <= manifest.version);
  if (content && !earlier) reporter.notice(damaged(snapshot, logPath(first!)).message);
  if (!isVersion) {
    // If the commit fails, what its amendment says of earlier rows is still true.
    const current = earlier?.find(({ version }) => version === manifest.version);
    (current && (current.amendments ??= []))?.push(undo);
    return current && lock.replace(logPath(first!), pack(earlier));
  }
  const entry: Version = {
    version: manifest.version + 1,
    time,
    sources: sourcesNamed(causes),
    ...hoursChanged(changes),
    dayAhead: dayAheadChanged(changes),
    undo,
  };
  const hasRoom = earlier && earlier.length < MOST_ENTRIES && content.length < MOST_BYTES;
  await lock.replace(
    logPath(hasRoom ? first! : entry.version),
    pack(hasRoom ? [...earlier, entry] : [entry]),
  );
}

/** The newest version whose entry cannot be read whole, if there is one. No earlier version can be worked out. */
export async function historyDamage(
  snapshot: Snapshot,
): Promise<{ version: number; file: string; problem: string } | undefined> {
  let version = 0;
  try {
    for (const file of (await logFiles(snapshot)).reverse()) {
      for (const [at, entry] of [...(await file.read()).entries()].reverse()) {
        version = file.first + at;
        if (!entry) await versionsIn(snapshot, file);
        const undos = undosOf(entry!).slice(version === snapshot.manifest.oldest ? 1 : 0);
        for (const undo of undos.flatMap((each) => Object.values(each)))
          if (typeof undo.rows === 'string') await replacedRows(snapshot, undo);
      }
    }
    return undefined;
  } catch (error) {
    if (!(error instanceof GridlakeError)) throw error;
    return {
      version,
      file: error.details.file!,
      problem: `${error.reason}. A backup can mend it, or else a repair forgets the versions before ${version}`,
    };
  }
}
