import { GridlakeError, messageOf } from '../../base/errors.js';
import type { Driver } from '../driver/driver.js';
import { guardPromises } from '../job/must-await.js';
import { checkCalls } from './arguments.js';
import { decodeBlock, decodeBlocks } from './blocks.js';
import { mapByValue } from './key-index.js';
import { byKey, encodeKey, isBlank, type Sortable } from './keys.js';
import type { Lineage, Pipe, Primitive } from './lineage.js';
import { asPair, combining, folding, type Pair, selecting, taking } from './pipes.js';
import { ACTIONS } from './signatures.js';
import { measuring, mergeMoments, type Moments, noMoments } from './statistics.js';

export function addLineage(driver: Driver, label: string, primitive: Primitive): Lineage {
  const lineage = { ...primitive, label, id: driver.registered.length, generation: 0 };
  driver.register(lineage);
  return lineage;
}

/** A fresh copy for each use, since the user's function may change it. */
export function copyOf<T>(zero: T): T {
  if (typeof zero !== 'object') return zero;
  try {
    return structuredClone(zero);
  } catch (error) {
    throw new GridlakeError(`the starting value cannot be copied: ${messageOf(error)}`, {
      fix: 'keep it to plain data: no functions or promises',
    });
  }
}

const itself = <T>(record: T): T => record;

/** Puts `transform` in front of a pipe. */
const after =
  <T, U, Out>(transform: (record: T) => U, pipe: Pipe<U, Out>): Pipe<T, Out> =>
  (emit, partition) => {
    const { push, end } = pipe(emit, partition);
    return { push: (record) => push(transform(record)), end };
  };

/** The half of an RDD that runs it. Each action shrinks every partition with a pipe, and collects what is left. */
export class RddActions<T> {
  /** @internal */
  constructor(
    /** @internal */ readonly driver: Driver,
    /** @internal */ readonly lineage: Lineage,
  ) {}

  /** All records. */
  collect(): Promise<T[]> {
    return this.gather(this.lineage);
  }

  /** The pairs as a Map, with the last value of a repeated key. */
  async collectAsMap<K, V>(this: RddActions<Pair<K, V>>): Promise<Map<K, V>> {
    return mapByValue((await this.collect()).map(asPair));
  }

  /** The first records. Computes only the partitions that it needs. */
  async take(count: number): Promise<T[]> {
    const lineage = this.piped('take', taking(count));
    const blocks = await this.driver.action(lineage, async (backend) => {
      const total = await backend.partitionCount(lineage);
      const found: Uint8Array[] = [];
      for (let next = 0, records = 0; next < total && records < count;) {
        const indexes = Array.from({ length: Math.min(Math.max(1, next * 3), total - next) }, () => next++);
        for (const block of (await backend.partitions(lineage, indexes)).flat()) {
          records += decodeBlock(block).length;
          found.push(block);
        }
      }
      return found;
    });
    return decodeBlocks<T>(blocks).slice(0, count);
  }

  /** The first record. */
  async first(): Promise<T> {
    return nonEmpty(await this.take(1), 'first')[0]!;
  }

  /** The smallest records, smallest first. Like `top`, `min` and `max`, it leaves out those whose key is null. */
  takeOrdered(count: number, key: (record: T) => Sortable = itself as never): Promise<T[]> {
    return this.best('takeOrdered', count, key, true);
  }

  /** The largest records, largest first. */
  top(count: number, key: (record: T) => Sortable = itself as never): Promise<T[]> {
    return this.best('top', count, key, false);
  }

  /** Counts the records. */
  count(): Promise<number> {
    return this.aggregate(
      0,
      (total) => total + 1,
      (a, b) => a + b,
    );
  }

  /** Counts each key's pairs. */
  countByKey<K>(this: RddActions<Pair<K, unknown>>): Promise<Map<K, number>> {
    return this.countBy('countByKey', (pair) => asPair(pair)[0]);
  }

  /** Counts each distinct record. */
  countByValue(): Promise<Map<T, number>> {
    return this.countBy('countByValue', itself);
  }

  /** The values of one key. */
  lookup<K, V>(this: RddActions<Pair<K, V>>, key: NoInfer<K>): Promise<V[]> {
    const wanted = encodeKey(key);
    const matching: Pipe<Pair<K, V>, V> = (emit) => ({
      push: (pair) => encodeKey(asPair(pair)[0]) === wanted && emit(pair[1]),
    });
    return this.gather(this.piped('lookup', matching));
  }

  /** Combines all records. `combine` must be associative. */
  async reduce(combine: (a: T, b: T) => T): Promise<T> {
    const totals = await this.gather<T>(this.piped('reduce', folding<T, T>(itself, combine)));
    return nonEmpty(totals, 'reduce').reduce((a, b) => combine(a, b));
  }

  /** As `reduce`, starting from `zero`. */
  fold(zero: T, combine: (a: T, b: T) => T): Promise<T> {
    return this.aggregate(zero, combine, combine);
  }

  /** Totals the records. `zero` starts each partition and the merge, so it should change nothing. */
  async aggregate<A>(zero: A, add: (total: A, record: T) => A, merge: (a: A, b: A) => A): Promise<A> {
    const totalling: Pipe<T, A> = (emit) => {
      let total = copyOf(zero);
      return { push: (record) => (total = add(total, record)), end: () => emit(total) };
    };
    const totals = await this.gather<A>(this.piped('aggregate', totalling));
    return totals.reduce((a, b) => merge(a, b), copyOf(zero));
  }

  /** The record with the lowest key. */
  async min(key: (record: T) => Sortable = itself as never): Promise<T> {
    return nonEmpty(await this.best('min', 1, key, true), 'min', ', or one of nulls')[0]!;
  }

  /** The record with the highest key. */
  async max(key: (record: T) => Sortable = itself as never): Promise<T> {
    return nonEmpty(await this.best('max', 1, key, false), 'max', ', or one of nulls')[0]!;
  }

  /** The total of numbers. */
  async sum(this: RddActions<number>): Promise<number> {
    return (await this.moments('sum')).sum;
  }

  /** Their mean, or NaN of none. */
  async mean(this: RddActions<number>): Promise<number> {
    const { sum, count } = await this.moments('mean');
    return sum / count;
  }

  /** Their standard deviation as a population, or NaN of none. */
  async stdev(this: RddActions<number>): Promise<number> {
    const { squares, count } = await this.moments('stdev');
    return Math.sqrt(squares / count);
  }

  /** Calls `visit` on each record, in the tasks. */
  async foreach(visit: (record: T) => unknown): Promise<void> {
    await this.gather(this.piped('foreach', () => ({ push: (record) => visit(record) })));
  }

  /** Writes a new folder, with a file a partition and a line a record: JSON, unless it is a string. */
  saveAsTextFile(folder: string): Promise<void> {
    const asLine = (record: T): string => `${typeof record === 'string' ? record : JSON.stringify(record)}\n`;
    const lineage = this.piped(
      'saveAsTextFile',
      after(asLine, (emit) => ({ push: emit })),
    );
    return this.driver.action(lineage, async (backend) =>
      (await import('./save-text.js')).saveText(backend, lineage, folder),
    );
  }

  /** Counts the partitions. */
  getNumPartitions(): Promise<number> {
    return this.driver.action(this.lineage, (backend) => backend.partitionCount(this.lineage));
  }

  /** @internal */
  piped<U>(label: string, pipe: Pipe<T, U>): Lineage {
    return addLineage(this.driver, label, { kind: 'pipe', parent: this.lineage, pipe });
  }

  private async gather<U>(lineage: Lineage): Promise<U[]> {
    return decodeBlocks((await this.driver.action(lineage, (backend) => backend.partitions(lineage))).flat());
  }

  private async moments(label: string): Promise<Moments> {
    return (await this.gather<Moments>(this.piped(label, measuring(label)))).reduce(
      mergeMoments,
      noMoments(),
    );
  }

  private async best(
    label: string,
    count: number,
    key: (record: T) => Sortable,
    ascending: boolean,
  ): Promise<T[]> {
    const choosing: Pipe<T, Pair<unknown, T>> = (emit, partition) => {
      const { push, end } = selecting<T>(count, ascending)(emit, partition);
      return {
        push(record) {
          const value = key(record);
          if (!isBlank(value)) push([value, record]);
        },
        end,
      };
    };
    const candidates = await this.gather<Pair<unknown, T>>(this.piped(label, choosing));
    return candidates
      .sort(byKey(ascending))
      .slice(0, count)
      .map((pair) => pair[1]);
  }

  private async countBy<K>(label: string, key: (record: T) => K): Promise<Map<K, number>> {
    const counting = combining<K, number, number>(itself, (a, b) => a + b);
    const partial = await this.gather<[K, number]>(
      this.piped(
        label,
        after((record) => [key(record), 1] as const, counting),
      ),
    );
    const counts = mapByValue<K, number>([]);
    for (const [each, count] of partial) counts.set(each, (counts.get(each) ?? 0) + count);
    return counts;
  }
}

function nonEmpty<T>(records: T[], action: string, orElse = ''): T[] {
  if (records.length === 0) throw new GridlakeError(`${action} was called on an empty RDD${orElse}`);
  return records;
}

checkCalls(RddActions.prototype, ACTIONS, (error) => Promise.reject(error));
guardPromises(RddActions.prototype);
