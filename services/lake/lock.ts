import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { GridlakeError } from '../runtime/errors.js';
import { isKnownDead, processTag } from '../runtime/process-alive.js';
import type { Reporter } from '../runtime/reporter.js';
import type { Storage } from './storage/storage.js';

const PREFIX = '_lock-';
const HEARTBEAT_MS = 5_000;
const SILENCE_MS = 60_000;
const LONGEST_WAIT_MS = 600_000;

export interface Lock {
  /** Throws if another writer took this one for dead, as after a long sleep. */
  confirm(): Promise<void>;
  release(): Promise<void>;
}

async function isAbandoned(storage: Storage, other: string, now: number): Promise<boolean> {
  if (isKnownDead(other.slice(PREFIX.length))) return true;
  return now - ((await storage.stat(other))?.modified ?? 0) > SILENCE_MS;
}

function hold(storage: Storage, name: string): Lock {
  let beating = Promise.resolve();
  const heartbeat = setInterval(() => {
    const beat = async (): Promise<void> => (await storage.stat(name)) && storage.write(name, '');
    // A missed beat does no harm: `confirm` notices if it cost the lock.
    beating = beating.then(beat).catch(() => {});
  }, HEARTBEAT_MS).unref();
  return {
    async confirm() {
      await beating;
      if (await storage.stat(name)) return;
      throw new GridlakeError('another writer took over the lake while this one was paused', {
        file: storage.locate(),
        fix: 'run the command again',
      });
    },
    async release() {
      clearInterval(heartbeat);
      await beating;
      await storage.remove(name);
    },
  };
}

/**
 * Each writer announces itself with a file and then looks for others. Of two that come at once, at least one
 * sees the other and steps back, so a dead writer's file can be removed without any atomic swap.
 */
export async function tryLock(storage: Storage): Promise<Lock | undefined> {
  const name = `${PREFIX}${processTag}-${randomUUID().slice(0, 8)}`;
  await storage.write(name, '');
  const others = (await storage.list('')).filter((entry) => entry.startsWith(PREFIX) && entry !== name);
  for (const other of others) {
    // The storage's clock, since this machine's may differ.
    const now = (await storage.stat(name))?.modified ?? 0;
    if (!(await isAbandoned(storage, other, now))) return void (await storage.remove(name));
    await storage.remove(other);
  }
  return hold(storage, name);
}

/** Waits for the other writer, if there is one. */
export async function lock(storage: Storage, reporter: Reporter): Promise<Lock> {
  const deadline = Date.now() + LONGEST_WAIT_MS;
  for (let attempt = 1; Date.now() < deadline; attempt++) {
    const held = await tryLock(storage);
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
