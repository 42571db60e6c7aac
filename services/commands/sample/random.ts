import { createHash } from 'node:crypto';

/** Random numbers that depend on the seed alone (a 32-bit xorshift). */
export class Random {
  private state: number;

  constructor(seed: string) {
    this.state = createHash('sha256').update(seed).digest().readInt32LE() || 1;
  }

  /** From 0 up to, but not including, 1. */
  next(): number {
    let x = this.state;
    x ^= x << 13;
    x ^= x >>> 17;
    x ^= x << 5;
    this.state = x;
    return (x >>> 0) / 2 ** 32;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  below(count: number): number {
    return Math.floor(this.next() * count);
  }

  /** Mean 0, deviation 1. */
  noise(): number {
    return (this.next() - 0.5) * Math.sqrt(12);
  }
}

/** A series with mean 0 and deviation 1 that remembers its past for about `hours`, as weather does. */
export class Drift {
  private value: number;
  private readonly kept: number;
  private readonly fresh: number;

  constructor(
    private readonly random: Random,
    hours: number,
  ) {
    this.value = random.noise();
    this.kept = 1 - 1 / hours;
    this.fresh = Math.sqrt(1 - this.kept ** 2);
  }

  next(): number {
    return (this.value = this.value * this.kept + this.random.noise() * this.fresh);
  }
}
