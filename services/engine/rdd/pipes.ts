import { inspect } from 'node:util';
import { GridlakeError } from '../../base/errors.js';
import { guardHeap } from './heap-guard.js';
import { KeyIndex } from './key-index.js';
import { byKey } from './keys.js';
import type { Pipe } from './lineage.js';

export type Pair<K, V> = readonly [K, V];

/** Thrown by a pipe that needs no more of its partition. */
export class Enough extends Error {}

export function checkPair(record: unknown): void {
  if (Array.isArray(record)) return;
  throw new GridlakeError(`an operation on pairs was given ${inspect(record, { breakLength: Infinity })}`, {
    fix: 'map each record to [key, value] first',
  });
}

export function asPair<P>(record: P): P {
  checkPair(record);
  return record;
}

/** Gathers the whole partition, and emits what `transform` makes of it. */
export function gathering<T, U>(transform: (records: T[], partition: number) => Iterable<U>): Pipe<T, U> {
  return (emit, partition) => {
    const records: T[] = [];
    return {
      push(record) {
        records.push(record);
        guardHeap();
      },
      end() {
        for (const result of transform(records, partition)) emit(result);
      },
    };
  };
}

/** Emits one value a partition, or none for an empty one. */
export function folding<T, A>(start: (first: T) => A, add: (total: A, record: T) => A): Pipe<T, A> {
  return (emit) => {
    let started = false;
    let total: A;
    return {
      push(record) {
        total = started ? add(total, record) : start(record);
        started = true;
      },
      end() {
        if (started) emit(total);
      },
    };
  };
}

/** Emits one pair for each distinct key of the partition. */
export function combining<K, V, C>(
  start: (first: V) => C,
  add: (total: C, value: V) => C,
): Pipe<Pair<K, V>, [K, C]> {
  return (emit) => {
    const index = new KeyIndex<K>();
    const totals: C[] = [];
    return {
      push(pair) {
        checkPair(pair);
        const slot = index.indexOf(pair[0]);
        if (slot === totals.length) totals.push(start(pair[1]));
        else totals[slot] = add(totals[slot]!, pair[1]);
        guardHeap();
      },
      end: () => index.keys.forEach((key, slot) => emit([key, totals[slot]!])),
    };
  };
}

export const counting: Pipe<unknown, number> = (emit) => {
  let count = 0;
  return { push: () => count++, end: () => emit(count) };
};

export const numbering: Pipe<unknown, [unknown, number]> = (emit, _partition, offset = 0) => ({
  push: (record) => emit([record, offset++]),
});

export function taking<T>(count: number): Pipe<T, T> {
  return (emit) => {
    let taken = 0;
    return {
      push(record) {
        emit(record);
        if (++taken === count) throw new Enough();
      },
    };
  };
}

/** Emits the first `count` pairs in key order, holding little more than that. Ties keep their order. */
export function selecting<T>(count: number, ascending: boolean): Pipe<Pair<unknown, T>, Pair<unknown, T>> {
  return (emit) => {
    const best: Pair<unknown, T>[] = [];
    const order = byKey(ascending);
    let firstLeftOut: Pair<unknown, T> | undefined;
    const trim = (): unknown => (firstLeftOut = best.sort(order).splice(count)[0]);
    return {
      push(pair) {
        if (firstLeftOut && order(pair, firstLeftOut) >= 0) return;
        if (best.push(pair) > 2 * count + 1024) trim();
      },
      end() {
        trim();
        best.forEach((pair) => emit(pair));
      },
    };
  };
}
