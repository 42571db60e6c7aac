import { posix } from 'node:path';
import { mapConcurrently } from '../base/concurrency.js';
import { FileInUse } from '../base/rename.js';
import type { Reporter } from '../base/reporter.js';
import {
  baseOf,
  FILE_KINDS,
  type FileId,
  type FileKind,
  formatsOf,
  type Layer,
  LAYERS,
  partPath,
  recentOf,
} from './datasets.js';
import type { Lock } from './lock.js';
import type { Manifest } from './manifest.js';
import type { Storage } from '../storage/storage.js';

// A commit's files wait in a staging folder of its own. The new manifest decides the commit, and only then are they
// moved into place. Until that is done, by this writer or the next, readers find them where they wait.

export const STAGING = '_gridlake-staging';
const STAGED = new RegExp(`^(${LAYERS.join('|')})\\.([\\w.-]+)\\.(${FILE_KINDS.join('|')}|dropped)$`);

/** Format version 1 had one folder for all commits. */
export const stagingOf = (commit: string): string => (commit ? `${STAGING}-${commit}` : STAGING);

export const stagedName = ({ dataset, part, format }: FileId): string => `${dataset}.${part}.${format}`;

/** An empty file of this name says that the part's files are to go, unless the manifest still has it. */
export const droppedName = (dataset: Layer, part: string): string => `${dataset}.${part}.dropped`;

/** The path of every file in these staging folders. */
export async function stagedPaths(storage: Storage, folders: readonly string[]): Promise<string[]> {
  const lists = folders.map(async (folder) =>
    (await storage.list(folder)).map((name) => `${folder}/${name}`),
  );
  return (await Promise.all(lists)).flat();
}

export const stagingFolders = async (storage: Storage): Promise<string[]> =>
  (await storage.list('')).filter((name) => name.startsWith(STAGING));

interface Move {
  /** Absent where the file is only to go. */
  from?: string;
  to: string;
}

const kindsOf = (layer: Layer): readonly FileKind[] =>
  layer === 'electricity' ? FILE_KINDS : formatsOf(layer);

async function placedPaths(storage: Storage, layers: readonly Layer[]): Promise<Set<string>> {
  const folders = layers.flatMap((layer) =>
    kindsOf(layer).map((kind) => posix.dirname(partPath(layer, '', kind))),
  );
  return new Set(await stagedPaths(storage, folders));
}

/**
 * The moves for one format of one country, in the order in which no row is ever there twice: the old recent hours
 * go before the file that may now hold them comes, and the new recent hours come after it.
 */
function movesOf(
  { dataset, part, format }: FileId,
  waiting: Map<string, string>,
  manifest: Manifest,
): Move[] {
  const [base, recent] = [part, recentOf(part)].map((each) => partPath(dataset, each, format)) as [
    string,
    string,
  ];
  const isGone = (each: string): boolean => !manifest.parts[dataset][each]?.files[format];
  return [
    ...(waiting.has(base) || isGone(recentOf(part)) ? [{ to: recent }] : []),
    ...(isGone(part) ? [{ to: base }] : []),
    ...[base, recent].flatMap((to) => (waiting.has(to) ? { from: waiting.get(to), to } : [])),
  ];
}

/** Moves what the manifest names into place, and discards the rest. Safe to repeat after a kill at any point. */
export async function settleStaging(
  storage: Storage,
  lock: Lock,
  manifest: Manifest,
  reporter: Reporter,
): Promise<void> {
  const folders = await stagingFolders(storage);
  if (folders.length === 0) return;
  const staged = await stagedPaths(storage, folders);
  // Looked at before what waits. A writer that has lost the lock may still be placing files, which must not be taken for old.
  const placed = await placedPaths(
    storage,
    LAYERS.filter((layer) => staged.some((path) => path.includes(`/${layer}.`))),
  );
  const waiting = new Map<string, string>();
  const bases = new Map<string, Omit<FileId, 'format'>>();
  const useful = new Set<string>();
  const superseded: string[] = [];
  for (const path of await stagedPaths(storage, folders)) {
    const [folder, name] = path.split('/') as [string, string];
    const [dataset, part, kind] = (STAGED.exec(name)?.slice(1) ?? []) as [Layer, string?, FileKind?];
    if (!part || !kind) continue;
    const commit = manifest.parts[dataset][part]?.files[kind]?.commit;
    const isWanted = commit !== undefined && stagingOf(commit) === folder;
    if (isWanted) waiting.set(partPath(dataset, part, kind), path);
    if (isWanted || name === droppedName(dataset, part)) {
      useful.add(folder);
      bases.set(`${dataset}/${baseOf(part)}`, { dataset, part: baseOf(part) });
    } else superseded.push(path);
  }

  async function unlessMoved(path: string, move: Promise<void>): Promise<void> {
    await move.catch(async (error: unknown) => {
      if (!(await lock.isHeld()) || (await storage.stat(path))) throw error;
    });
  }
  for (const path of superseded)
    if (useful.has(posix.dirname(path))) await unlessMoved(path, lock.discard(path));
  for (const folder of folders) if (!useful.has(folder)) await lock.discard(folder);

  const blocked: FileInUse[] = [];
  const ids = [...bases.values()].flatMap((base) =>
    kindsOf(base.dataset).map((format) => ({ ...base, format })),
  );
  await mapConcurrently(ids, 8, async (id) => {
    try {
      for (const { from, to } of movesOf(id, waiting, manifest)) {
        if (from) await unlessMoved(from, storage.rename(from, to));
        else if (placed.has(to)) await lock.discard(to);
      }
    } catch (error) {
      if (!(error instanceof FileInUse)) throw error;
      blocked.push(error);
    }
  });
  for (const { details, reason } of blocked)
    reporter.notice(
      `${details.file} is out of date: ${reason}. gridlake reads the new one, and puts it there once you close it.`,
    );
  if (blocked.length === 0) for (const folder of useful) await lock.discard(folder);
}
