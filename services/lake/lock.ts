import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { GridlakeError } from '../base/errors.js';
import { isKnownDead, processTag } from '../base/process-alive.js';
import type { Reporter } from '../base/reporter.js';
import type { Storage } from '../storage/storage.js';

const PREFIX = '_lock-';
const HEARTBEAT_MS = 5_000;
const SILENCE_MS = 60_000;
const LONGEST_WAIT_MS = 600_000;

const beatOf = (folder: string): string => `${folder}/beat`;

/**
 * The lock is a folder, and a writer changes the lake only by renaming something out of it or into it. Whoever takes
 * over moves the folder away, so from then on each such rename fails, however long its writer was paused before it.
 */
export class Lock {
  readonly folder = `${PREFIX}${processTag}-${randomUUID().slice(0, 8)}`;
  /** A late write can make the lock's folder again, but never this one. */
  private readonly bin = `${this.folder}/bin`;
  private heartbeat: NodeJS.Timeout | undefined;
  private beating = Promise.resolve();

  private constructor(private readonly storage: Storage) {}

  /**
   * Each writer announces itself and then looks for others. Of two that come at once, at least one sees the other
   * and steps back.
   */
  static async try(storage: Storage): Promise<Lock | undefined> {
    const lock = new Lock(storage);
    let isFree = false;
    try {
      await storage.write(`${lock.bin}/held`, '');
      isFree = await lock.clearAbandoned();
    } catch (error) {
      // Another writer took this one for dead, or was the first to clear one away.
      if (!(await storage.list('')).some((name) => name.startsWith(PREFIX) && name !== lock.folder))
        throw error;
    } finally {
      if (!isFree) await storage.remove(lock.folder).catch(() => {});
    }
    if (!isFree) return undefined;
    lock.heartbeat = setInterval(() => lock.beat(), HEARTBEAT_MS).unref();
    return lock;
  }

  async isHeld(): Promise<boolean> {
    return (await this.storage.stat(`${this.bin}/held`)) !== undefined;
  }

  /** Moves what was written in the lock's folder into the lake. */
  async publish(draft: string, path: string): Promise<void> {
    // A draft from after a takeover is in a folder that nobody will move away.
    if (!(await this.isHeld())) throw this.lost();
    await this.storage.rename(`${this.folder}/${draft}`, path);
  }

  /** Writes a file so that a reader sees the old one or the new one, whole. */
  async replace(path: string, content: Uint8Array | string): Promise<void> {
    const draft = randomUUID();
    await this.storage.write(`${this.folder}/${draft}`, content);
    await this.publish(draft, path);
  }

  /** Takes a file or folder out of the lake. It is deleted with the lock. */
  discard(path: string): Promise<void> {
    return this.storage.rename(path, `${this.bin}/${randomUUID()}`, false);
  }

  lost(): GridlakeError {
    return new GridlakeError('another writer took over the lake while this one was paused', {
      file: this.storage.locate(),
      fix: 'run the command again',
    });
  }

  async release(): Promise<void> {
    clearInterval(this.heartbeat);
    await this.beating;
    await this.storage.remove(this.folder);
  }

  private beat(): void {
    // A missed beat does no harm: the next rename notices if it cost the lock.
    this.beating = this.beating
      .then(async () => ((await this.isHeld()) ? this.storage.write(beatOf(this.folder), '') : undefined))
      .catch(() => {});
  }

  /** Whether no other writer is left. */
  private async clearAbandoned(): Promise<boolean> {
    const { storage } = this;
    for (const other of await storage.list('')) {
      if (!other.startsWith(PREFIX) || other === this.folder) continue;
      const entry = await storage.stat(other);
      if (!entry) continue;
      const { modified } = (entry.isFolder && (await storage.stat(beatOf(other)))) || entry;
      // The storage's clock, since this machine's may differ. A time in its future would never grow old.
      const now = (await storage.stat(`${this.bin}/held`))?.modified;
      if (now === undefined) return false;
      if (!isKnownDead(other.slice(PREFIX.length)) && Math.abs(now - modified) <= SILENCE_MS) return false;
      await this.discard(other);
    }
    return true;
  }
}

/** Waits for the other writer, if there is one. */
export async function lock(storage: Storage, reporter: Reporter): Promise<Lock> {
  const deadline = Date.now() + LONGEST_WAIT_MS;
  for (let attempt = 1; Date.now() < deadline; attempt++) {
    const held = await Lock.try(storage);
    if (held) return held;
    if (attempt === 1)
      reporter.notice(`Another gridlake is writing to ${storage.locate()}. Waiting for it to finish.`);
    await sleep(Math.min(attempt * 100, 1000) * (0.5 + Math.random()));
  }
  throw new GridlakeError(
    `another gridlake has been writing here for over ${LONGEST_WAIT_MS / 60_000} minutes`,
    {
      file: storage.locate(),
      fix: 'let it finish or stop it, then run the command again',
    },
  );
}
