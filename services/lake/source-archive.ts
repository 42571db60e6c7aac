import { GridlakeError } from '../base/errors.js';
import { sha256 } from '../base/hash.js';
import type { Lock } from './lock.js';
import { type Manifest, sourceOf, type SourceRecord, withTodaysOrigin } from './manifest.js';
import { pack, unpack } from './packed.js';
import type { Storage } from '../storage/storage.js';

// Every command reads the manifest, so it has only the latest sources. The others lie in a few files, by the hash of
// their origin, which only an ingest of such a source opens. Where both have a source, the manifest is right.

const MOST_IN_MANIFEST = 256;
const SHELVES = [...'0123456789abcdef'];

/** A link's origin ends in the hash that it had with its whole path, so it stays on the shelf where earlier releases put it. */
const shelfOf = (source: string): string => (/\/….*hidden-(\w{8})$/.exec(source)?.[1] ?? sha256(source))[0]!;
const pathOf = (shelf: string): string => `sources/${shelf}.json.gz`;

async function readShelf(storage: Storage, shelf: string): Promise<SourceRecord[]> {
  const content = await storage.read(pathOf(shelf));
  const records = content ? unpack<SourceRecord[]>(content) : [];
  if (records) return records.map(withTodaysOrigin);
  throw new GridlakeError('this list of ingested sources is damaged', {
    file: storage.locate(pathOf(shelf)),
    fix: 'restore it from a backup, or delete it, and its sources will be read again',
  });
}

/** Stores each shelf as it is read today. A damaged one is left for the ingest that needs it to report. */
export async function rewriteShelves(storage: Storage, lock: Lock): Promise<void> {
  for (const path of SHELVES.map(pathOf)) {
    const content = await storage.read(path);
    const records = content && unpack<SourceRecord[]>(content);
    if (records) await lock.replace(path, pack(records.map(withTodaysOrigin)));
  }
}

const without = (records: SourceRecord[], newer: readonly SourceRecord[]): SourceRecord[] => {
  const replaced = new Set(newer.map(sourceOf));
  return records.filter((record) => !replaced.has(sourceOf(record)));
};

/** The records of every source, or at least of those named. */
export async function sourceRecords(
  storage: Storage,
  manifest: Manifest,
  named?: readonly string[],
): Promise<SourceRecord[]> {
  const shelves = manifest.hasArchive ? [...new Set(named?.map(shelfOf) ?? SHELVES)] : [];
  const archived = await Promise.all(shelves.map((shelf) => readShelf(storage, shelf)));
  return [...without(archived.flat(), manifest.sources), ...manifest.sources];
}

/** Marks the archived sources whose rows are about to change. If the commit then fails, they are only read once more. */
export async function supersedeArchived(
  storage: Storage,
  lock: Lock,
  manifest: Manifest,
  isChanged: (record: SourceRecord) => boolean,
): Promise<void> {
  for (const shelf of manifest.hasArchive ? SHELVES : []) {
    const records = await readShelf(storage, shelf);
    const changed = records.filter((record) => !record.superseded && isChanged(record));
    for (const record of changed) record.superseded = true;
    if (changed.length > 0) await lock.replace(pathOf(shelf), pack(records));
  }
}

/** Once the manifest has too many sources, archives the older ones and returns it without them. */
export async function archiveSources(
  storage: Storage,
  lock: Lock,
  manifest: Manifest,
): Promise<Manifest | undefined> {
  const files = manifest.sources.filter(({ feed }) => !feed);
  if (files.length <= MOST_IN_MANIFEST) return undefined;
  const older = files
    .toSorted((a, b) => Date.parse(a.ingestedAt) - Date.parse(b.ingestedAt))
    .slice(0, -MOST_IN_MANIFEST / 2);
  const sources = without(manifest.sources, older);
  const leaving = without(manifest.sources, sources);
  for (const shelf of SHELVES) {
    const own = leaving.filter((record) => shelfOf(sourceOf(record)) === shelf);
    if (own.length > 0)
      await lock.replace(pathOf(shelf), pack([...without(await readShelf(storage, shelf), own), ...own]));
  }
  return { ...manifest, sources, hasArchive: true };
}
