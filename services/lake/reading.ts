import { lend } from '../base/lend.js';
import { currentSnapshot } from './reader.js';
import type { Snapshot } from './snapshot.js';
import type { Storage } from '../storage/storage.js';

/**
 * One version of the lake, for as long as it is needed. Work reads the lake's own files, with no lock. Only if a commit
 * changes one of those is the work done once more, on copies of that version which nothing can disturb.
 */
export class Reading {
  private release: (() => Promise<void>) | undefined;

  private constructor(public snapshot: Snapshot) {}

  static async of(storage: Storage): Promise<Reading> {
    return new Reading(await currentSnapshot(storage));
  }

  /** One call at a time. */
  async read<T>(work: (snapshot: Snapshot) => Promise<T>): Promise<T> {
    const { snapshot } = this;
    if (this.release) return work(snapshot);
    const [outcome] = await Promise.allSettled([work(snapshot)]);
    if (snapshot.isUndisturbedIn(await currentSnapshot(snapshot.storage))) {
      if (outcome.status === 'rejected') throw outcome.reason;
      return outcome.value;
    }
    const { withHeldVersion } = await import('./versions/held.js');
    const held = await lend<Snapshot>((use) => withHeldVersion(snapshot, use));
    [this.snapshot, this.release] = [held.value, held.release];
    return work(held.value);
  }

  async close(): Promise<void> {
    await this.release?.();
  }
}

/** Lends `use` the current version. If a prune takes what it needs, it starts again on the version of that time. */
export async function withReading<T>(storage: Storage, use: (reading: Reading) => Promise<T>): Promise<T> {
  for (;;) {
    const reading = await Reading.of(storage);
    try {
      return await use(reading);
    } catch (error) {
      const later = await currentSnapshot(storage).catch(() => reading.snapshot);
      if (later.manifest.oldest === reading.snapshot.manifest.oldest) throw error;
    } finally {
      await reading.close();
    }
  }
}

export const readLake = <T>(storage: Storage, work: (snapshot: Snapshot) => Promise<T>): Promise<T> =>
  withReading(storage, (reading) => reading.read(work));
