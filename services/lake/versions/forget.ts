import { pack } from '../packed.js';
import type { LakeWriter } from '../writer.js';
import {
  HISTORY,
  logFiles,
  logPath,
  readVersions,
  rowsPath,
  undosOf,
  type Version,
  versionsIn,
} from './log.js';

/**
 * Makes a version the oldest. The manifest decides that, and then its entry loses the way back. If that entry is
 * `damaged`, one with no more than its number takes its place.
 */
export async function startHistoryAt(writer: LakeWriter, oldest: number, damaged = false): Promise<void> {
  const { updatedAt } = writer.snapshot.manifest;
  if (writer.snapshot.manifest.oldest !== oldest) await writer.commit({ oldest });
  const [file, next] = await logFiles(writer.snapshot);
  const [entry, ...later] = await (damaged ? file!.read() : versionsIn(writer.snapshot, file!));
  const time = (later[0] ?? (await next?.read())?.[0])?.time ?? updatedAt!;
  const lost = { version: oldest, time, sources: ['(its entry was lost)'], added: 0, revised: 0 };
  const first: Version = { ...(entry ?? lost), undo: {}, ...(damaged && { amendments: [] }) };
  await writer.lock.replace(logPath(oldest), pack([first, ...later]));
}

/** Deletes the files of the history that no version needs: those of forgotten versions, and of commits that failed. */
export async function sweepHistory({ snapshot, lock }: LakeWriter): Promise<void> {
  const { storage } = snapshot;
  const hashes = await storage.list(`${HISTORY}/rows`);
  const pathsOf = (entry: Version): string[] =>
    undosOf(entry).flatMap((undo) =>
      Object.values(undo).flatMap(({ rows }) => (typeof rows === 'string' ? rowsPath(rows) : [])),
    );
  const needed = new Set(hashes.length > 0 ? (await readVersions(snapshot, pathsOf)).flat() : []);
  const files = await logFiles(snapshot);
  for (const { first } of files) needed.add(logPath(first));
  await lock.replace(
    logPath(files.at(-1)!.first),
    pack(await readVersions(snapshot, (entry) => entry, files.at(-1)!.first)),
  );
  const paths = [
    ...hashes.map((name) => `${HISTORY}/rows/${name}`),
    ...(await storage.list(HISTORY)).map((name) => `${HISTORY}/${name}`),
  ];
  for (const path of paths) if (path.endsWith('.json.gz') && !needed.has(path)) await lock.discard(path);
}
