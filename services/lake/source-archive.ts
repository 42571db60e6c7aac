import { GridlakeError } from '../runtime/errors.js';
import { sha256 } from '../runtime/hash.js';
import type { Lock } from './lock.js';
import { type Manifest, sourceOf, type SourceRecord } from './manifest.js';
import { pack, unpack } from './packed.js';
import type { Storage } from './storage/storage.js';

// Every command reads the manifest, so it has only the latest sources. The others lie in a few files, by the hash of
// their origin, which only an ingest of such a source opens. Where both have a source, the manifest is right.

const MOST_IN_MANIFEST = 256;
const SHELVES = [...'0123456789abcdef'];

const shelfOf = (source: string): string => sha256(source)[0]!;
const pathOf = (shelf: string): string => `sources/${shelf}.json.gz`;

async function readShelf(storage: Storage, shelf: string): Promise<SourceRecord[]> {
  const content = await storage.read(pathOf(shelf));
  const records = content ? unpack<SourceRecord[]>(content) : [];
  if (records) return records;
  throw new GridlakeError('this list of ingested sources is damaged', {
    file: storage.locate(pathOf(shelf)),
    fix: 'restore it from a backup, or delete it, and its sources will be read again',
  });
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
