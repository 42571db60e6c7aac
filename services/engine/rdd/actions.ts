import { GridlakeError } from '../../runtime/errors.js';
import type { Driver } from '../driver/driver.js';
import { checkCount } from '../job/check-schema.js';
import { guardPromises } from '../job/must-await.js';
import { decodeBlock, decodeBlocks } from './blocks.js';
import { mapByValue } from './key-index.js';
import { byKey, compareKeys, encodeKey, type Sortable } from './keys.js';
import type { Lineage, Pipe, Primitive } from './lineage.js';
import { combining, folding, type Pair, selecting, taking } from './pipes.js';

export function addLineage(driver: Driver, label: string, primitive: Primitive): Lineage {
  const lineage = { ...primitive, label, id: driver.registered.length, generation: 0 };
  driver.register(lineage);
  return lineage;
}

/** A fresh copy for each use, since the user's function may change it. */
export const copyOf = <T>(zero: T): T => (typeof zero === 'object' ? structuredClone(zero) : zero);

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

  collect(): Promise<T[]> {
    return this.gather(this.lineage);
  }

  /** Of a repeated key, the last value. Tuple keys are looked up by value. */
  async collectAsMap<K, V>(this: RddActions<Pair<K, V>>): Promise<Map<K, V>> {
    return mapByValue(await this.collect());
  }

  /** Computes only as many partitions as it needs. */
  async take(count: number): Promise<T[]> {
    checkCount(count, 0, 'the count of take');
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

  async first(): Promise<T> {
    return nonEmpty(await this.take(1), 'first')[0]!;
  }

  /** The smallest records, smallest first. */
  takeOrdered(count: number, key: (record: T) => Sortable = itself as never): Promise<T[]> {
    return this.best('takeOrdered', count, key, true);
  }

  /** The largest records, largest first. */
  top(count: number, key: (record: T) => Sortable = itself as never): Promise<T[]> {
    return this.best('top', count, key, false);
  }

  count(): Promise<number> {
    return this.aggregate(
      0,
      (total) => total + 1,
      (a, b) => a + b,
    );
  }

  countByKey<K>(this: RddActions<Pair<K, unknown>>): Promise<Map<K, number>> {
    return this.countBy('countByKey', (pair) => pair[0]);
  }

  countByValue(): Promise<Map<T, number>> {
    return this.countBy('countByValue', itself);
  }

  lookup<K, V>(this: RddActions<Pair<K, V>>, key: NoInfer<K>): Promise<V[]> {
    const wanted = encodeKey(key);
    const matching: Pipe<Pair<K, V>, V> = (emit) => ({
      push: (pair) => encodeKey(pair[0]) === wanted && emit(pair[1]),
    });
    return this.gather(this.piped('lookup', matching));
  }

  /** `combine` must be associative. */
  reduce(combine: (a: T, b: T) => T): Promise<T> {
    return this.reduced('reduce', combine);
  }

  fold(zero: T, combine: (a: T, b: T) => T): Promise<T> {
    return this.aggregate(zero, combine, combine);
  }

  /** As in Spark, `zero` starts each partition and the merge, so it should change nothing. */
  async aggregate<A>(zero: A, add: (total: A, record: T) => A, merge: (a: A, b: A) => A): Promise<A> {
    const totalling: Pipe<T, A> = (emit) => {
      let total = copyOf(zero);
      return { push: (record) => (total = add(total, record)), end: () => emit(total) };
    };
    const totals = await this.gather<A>(this.piped('aggregate', totalling));
    return totals.reduce((a, b) => merge(a, b), copyOf(zero));
  }

  min(key: (record: T) => Sortable = itself as never): Promise<T> {
    return this.reduced('min', (a, b) => (compareKeys(key(b), key(a)) < 0 ? b : a));
  }

  max(key: (record: T) => Sortable = itself as never): Promise<T> {
    return this.reduced('max', (a, b) => (compareKeys(key(b), key(a)) > 0 ? b : a));
  }

  /** NaN for an empty RDD, as in Spark. */
  async mean(this: RddActions<number>): Promise<number> {
    const [sum, count] = await this.aggregate<[number, number]>(
      [0, 0],
      ([sum, count], value) => {
        // JavaScript would add a null as 0.
        if (typeof value === 'number') return [sum + value, count + 1];
        throw new GridlakeError(`mean was given ${String(value)}`, {
          fix: 'filter out what is not a number first',
        });
      },
      (a, b) => [a[0] + b[0], a[1] + b[1]],
    );
    return sum / count;
  }

  /** Writes a new folder with one `part-00000` file a partition: a line a record, as JSON unless it is a string. */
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

  private async reduced(label: string, combine: (a: T, b: T) => T): Promise<T> {
    const totals = await this.gather<T>(this.piped(label, folding<T, T>(itself, combine)));
    return nonEmpty(totals, label).reduce((a, b) => combine(a, b));
  }

  private async best(
    label: string,
    count: number,
    key: (record: T) => Sortable,
    ascending: boolean,
  ): Promise<T[]> {
    checkCount(count, 0, `the count of ${label}`);
    const keyed = (record: T): Pair<unknown, T> => [key(record), record];
    const candidates = await this.gather<Pair<unknown, T>>(
      this.piped(label, after(keyed, selecting(count, ascending))),
    );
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

function nonEmpty<T>(records: T[], action: string): T[] {
  if (records.length === 0) throw new GridlakeError(`${action} was called on an empty RDD`);
  return records;
}

guardPromises(RddActions.prototype);
