import { setTimeout as sleep } from 'node:timers/promises';
import { GridlakeError } from '../runtime/errors.js';
import { DECIDED_MANIFEST, settleStaging } from './commit.js';
import { type Manifest, MANIFEST_PATH } from './manifest.js';
import { Snapshot } from './snapshot.js';
import type { Storage } from './storage/storage.js';

const ATTEMPTS = 10;

/** Waits while a commit is moving files, and finishes it if its writer died. */
async function settledManifest(storage: Storage): Promise<Buffer | undefined> {
  while (await storage.stat(DECIDED_MANIFEST)) {
    const held = await (await import('./lock.js')).tryLock(storage);
    if (held) await settleStaging(storage).finally(() => held.release());
    else await sleep(50 + Math.random() * 100);
  }
  return storage.read(MANIFEST_PATH);
}

/**
 * Runs `work` on the lake without a lock, so a reader never holds up a writer. If a commit happened meanwhile,
 * what `work` saw may be half of each state, so it is thrown away and done again.
 */
export async function readLake<T>(storage: Storage, work: (snapshot: Snapshot) => Promise<T>): Promise<T> {
  let before = await settledManifest(storage);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const [outcome] = await Promise.allSettled([Snapshot.from(storage, before).then(work)]);
    const after = await settledManifest(storage);
    if (before && after ? before.equals(after) : before === after) {
      if (outcome.status === 'rejected') throw outcome.reason;
      return outcome.value;
    }
    before = after;
  }
  throw new GridlakeError(`the lake changed during each of ${ATTEMPTS} tries to read it`, {
    file: storage.locate(),
    fix: 'run the command again when ingests are further apart',
  });
}

export const readManifest = (storage: Storage): Promise<Manifest> =>
  readLake(storage, ({ manifest }) => Promise.resolve(manifest));
