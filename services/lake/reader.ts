import { GridlakeError } from '../base/errors.js';
import { DATASETS } from './datasets.js';
import { emptyManifest, type Manifest, MANIFEST_PATH, parseManifest, storedFiles } from './manifest.js';
import { Snapshot } from './snapshot.js';
import { stagedPaths, STAGING, stagingFolders, stagingOf } from './staging.js';
import type { Storage } from '../storage/storage.js';

/** In format version 1, a commit was decided once its manifest was staged. */
async function decidedByVersion1(storage: Storage): Promise<Manifest | undefined> {
  const path = `${STAGING}/${MANIFEST_PATH}`;
  const content = await storage.read(path);
  const manifest = content && parseManifest(content, storage.locate(path));
  for (const file of manifest ? storedFiles(manifest) : []) file.commit = '';
  return manifest;
}

/** The lake as of its last commit, whether or not that commit's files are in place yet. */
export async function currentSnapshot(storage: Storage): Promise<Snapshot> {
  const content = await storage.read(MANIFEST_PATH);
  let manifest = content && parseManifest(content, storage.locate(MANIFEST_PATH));
  const folders = await stagingFolders(storage);
  if (folders.includes(STAGING) && (!manifest || manifest.olderFormat === 1))
    manifest = (await decidedByVersion1(storage)) ?? manifest;
  if (manifest) {
    const named = new Set(
      storedFiles(manifest).flatMap(({ commit }) => (commit === undefined ? [] : stagingOf(commit))),
    );
    return new Snapshot(
      storage,
      manifest,
      new Set(
        await stagedPaths(
          storage,
          folders.filter((name) => named.has(name)),
        ),
      ),
    );
  }
  for (const dataset of Object.keys(DATASETS)) {
    if ((await storage.list(`${dataset}/parquet`)).length === 0) continue;
    // The first commit may have happened meanwhile.
    if (await storage.stat(MANIFEST_PATH)) return currentSnapshot(storage);
    throw new GridlakeError('the lake has data files but no manifest', {
      file: storage.locate(MANIFEST_PATH),
      fix: "restore it from a backup, or ingest this lake's parquet folders into a new --lake",
    });
  }
  return new Snapshot(storage, emptyManifest());
}

export const readManifest = async (storage: Storage): Promise<Manifest> =>
  (await currentSnapshot(storage)).manifest;
