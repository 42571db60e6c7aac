import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Feed } from '../publishers/feed.js';
import { cacheFolder } from '../../base/cache-folder.js';
import { DAY_MS } from '../../base/durations.js';
import { sha256 } from '../../base/hash.js';

interface Turns {
  /** When the whole burst is available again. */
  rested: number;
  /** The end of the pause that the host asked for. */
  notBefore: number;
  /** When this was written. */
  at: number;
}

/** Turns that were written later than now are from before the clock was set back, and move back with it. */
function asOf({ rested, notBefore, at }: Turns, now: number): Turns {
  const shift = Math.max(0, at - now);
  return { rested: rested - shift, notBefore: notBefore - shift, at: now };
}

/**
 * When the next request to a host may go. A host counts by address, so the count is kept in the user's cache,
 * where the next command and the next scheduled run find it.
 */
export class Pace {
  private readonly file: string;
  private turns: Turns = { rested: 0, notBefore: 0, at: 0 };

  constructor(
    host: string,
    private readonly rate: Feed['pace'],
  ) {
    this.file = join(cacheFolder('feeds'), `pace-${sha256(host).slice(0, 16)}.json`);
  }

  /** How long it takes until so many more requests have gone. */
  waitMs(requests = 1, now = Date.now()): number {
    const { rested, notBefore } = this.load(now);
    const { burst, everyMs } = this.rate;
    return Math.max(0, notBefore - now, Math.max(rested - now, 0) + (requests - burst) * everyMs);
  }

  /** Books the next request, and returns how long it must wait. */
  book(now = Date.now()): number {
    const waitMs = this.waitMs(1, now);
    this.save({ ...this.turns, rested: Math.max(this.turns.rested, now + waitMs) + this.rate.everyMs });
    return waitMs;
  }

  pause(ms: number, now = Date.now()): void {
    this.save({ ...this.load(now), notBefore: now + Math.min(ms, DAY_MS) });
  }

  private load(now: number): Turns {
    this.turns = asOf(this.turns, now);
    try {
      const stored = JSON.parse(readFileSync(this.file, 'utf8')) as Turns;
      const { rested, notBefore } = asOf(stored, now);
      if (rested > this.turns.rested) this.turns.rested = rested;
      if (notBefore > this.turns.notBefore) this.turns.notBefore = notBefore;
      // Or it would be moved afresh at every look, and never run out.
      if (stored.at > now) this.save(this.turns);
    } catch {
      // Without the file, this process's own count holds.
    }
    return this.turns;
  }

  private save(turns: Turns): void {
    this.turns = turns;
    try {
      mkdirSync(dirname(this.file), { recursive: true, mode: 0o700 });
      writeFileSync(this.file, JSON.stringify(turns));
    } catch {
      // A cache that cannot be written must not stop a fetch.
    }
  }
}
