import { GridlakeError } from '../../base/errors.js';
import type { Driver } from '../driver/driver.js';
import { addLineage, copyOf, RddActions } from './actions.js';
import { checkCalls } from './arguments.js';
import { byKey, type Sortable } from './keys.js';
import type { Pipe, Shuffle, Source, StorageLevel } from './lineage.js';
import { asPair, combining, counting, gathering, numbering, type Pair } from './pipes.js';
import { TRANSFORMATIONS } from './signatures.js';

type Pairs<K, V> = Rdd<Pair<K, V>>;

/** Any type. The `[]` has TypeScript infer an array literal as a tuple, so that pairs need no annotation. */
export type Anything = [] | NonNullable<unknown> | null | undefined;

const STORAGE_LEVELS: readonly StorageLevel[] = ['memory', 'disk', 'both'];

function append<T>(list: T[], items: readonly T[]): T[] {
  for (const item of items) list.push(item);
  return list;
}

const orNull = <T>(values: T[]): (T | null)[] => (values.length > 0 ? values : [null]);

function* product<V, W>(left: V[], right: W[]): Generator<[V, W]> {
  for (const v of left) for (const w of right) yield [v, w];
}

export const sourceRdd = <T>(driver: Driver, label: string, source: Source): Rdd<T> =>
  new Rdd(driver, addLineage(driver, label, { kind: 'source', source }));

/** A lazy, partitioned collection. Pairs are `[key, value]`, and keys compare by value. Actions return promises. */
export class Rdd<T> extends RddActions<T> {
  /** Transforms each record. */
  map<U extends Anything>(transform: (record: T) => U): Rdd<U> {
    return this.through('map', (emit) => ({ push: (record) => emit(transform(record)) }));
  }

  /** Keeps the records that pass. */
  filter<U extends T>(keep: (record: T) => record is U): Rdd<U>;
  filter(keep: (record: T) => unknown): Rdd<T>;
  filter(keep: (record: T) => unknown): Rdd<T> {
    return this.through('filter', (emit) => ({ push: (record) => keep(record) && emit(record) }));
  }

  /** Turns each record into any number. */
  flatMap<U extends Anything>(expand: (record: T) => Iterable<U>): Rdd<U> {
    return this.expanded('flatMap', expand);
  }

  /** Transforms a partition at a time. */
  mapPartitions<U extends Anything>(transform: (records: T[], partition: number) => Iterable<U>): Rdd<U> {
    return this.through('mapPartitions', gathering(transform));
  }

  /** Each partition as an array. */
  glom(): Rdd<T[]> {
    return this.through(
      'glom',
      gathering((records) => [records]),
    );
  }

  /** Numbers the records from 0, after one pass to count them. */
  zipWithIndex(): Rdd<[T, number]> {
    const sizes = this.piped('zipWithIndex (count)', counting);
    const numbered = { kind: 'pipe', parent: this.lineage, pipe: numbering, sizes } as const;
    return new Rdd(this.driver, addLineage(this.driver, 'zipWithIndex', numbered));
  }

  /** Deals the records out evenly, so their order is lost. */
  repartition(partitions: number): Rdd<T> {
    const dealt = this.through<Pair<number, T>>('repartition', (emit, turn) => ({
      push: (record) => emit([turn++, record]),
    }));
    return dealt.shuffled('repartition', 'turn', partitions).values();
  }

  /** The records of both. */
  union<U = T>(other: Rdd<U>): Rdd<T | U> {
    return new Rdd(
      this.driver,
      addLineage(this.driver, 'union', { kind: 'union', parents: [this.lineage, other.lineage] }),
    );
  }

  /** Each common record once. */
  intersection(other: Rdd<T>): Rdd<T> {
    const sides = this.asKeys().cogroup(other.asKeys());
    return sides.expanded('intersection', ([record, [left, right]]) =>
      left.length && right.length ? [record] : [],
    );
  }

  /** The records that the other lacks, repeats included. */
  subtract(other: Rdd<T>): Rdd<T> {
    return this.asKeys().subtractByKey(other.asKeys()).keys();
  }

  /** Each record once. */
  distinct(partitions?: number): Rdd<T> {
    return this.asKeys()
      .combined(
        'distinct',
        () => null,
        () => null,
        () => null,
        partitions,
      )
      .keys();
  }

  /** Pairs of a key and its records. */
  groupBy<K extends Anything>(key: (record: T) => K, partitions?: number): Rdd<[K, T[]]> {
    return this.mapped('groupBy', (record): Pair<K, T> => [key(record), record]).groupByKey(partitions);
  }

  /** Sorts by a key, nulls lowest. Equals keep their order. */
  sortBy(key: (record: T) => Sortable, ascending = true, partitions?: number): Rdd<T> {
    const keyed = this.mapped('sortBy', (record): Pair<Sortable, T> => [key(record), record]);
    return keyed.sortByKey(ascending, partitions).values();
  }

  /** That half of each pair. */
  keys<K>(this: Pairs<K, unknown>): Rdd<K> {
    return this.mapped('keys', (pair) => asPair(pair)[0]);
  }

  /** That half of each pair. */
  values<V>(this: Pairs<unknown, V>): Rdd<V> {
    return this.mapped('values', (pair) => asPair(pair)[1]);
  }

  /** Transforms each pair's value. */
  mapValues<K, V, U>(this: Pairs<K, V>, transform: (value: V) => U): Rdd<[K, U]> {
    return this.mapped('mapValues', (pair) => [asPair(pair)[0], transform(pair[1])]);
  }

  /** Turns each pair's value into any number. */
  flatMapValues<K, V, U>(this: Pairs<K, V>, expand: (value: V) => Iterable<U>): Rdd<[K, U]> {
    return this.through('flatMapValues', (emit) => ({
      push(pair) {
        const [key, value] = asPair(pair);
        for (const each of expand(value)) emit([key, each]);
      },
    }));
  }

  /** Totals each key's values, starting from its first. */
  combineByKey<K, V, C>(
    this: Pairs<K, V>,
    start: (first: V) => C,
    add: (total: C, value: V) => C,
    merge: (a: C, b: C) => C,
    partitions?: number,
  ): Rdd<[K, C]> {
    return this.combined('combineByKey', start, add, merge, partitions);
  }

  /** Combines each key's values, two at a time. */
  reduceByKey<K, V>(this: Pairs<K, V>, combine: (a: V, b: V) => V, partitions?: number): Rdd<[K, V]> {
    return this.combined('reduceByKey', (value: V) => value, combine, combine, partitions);
  }

  /** Totals each key's values, starting from `zero`. */
  aggregateByKey<K, V, A>(
    this: Pairs<K, V>,
    zero: A,
    add: (total: A, value: V) => A,
    merge: (a: A, b: A) => A,
    partitions?: number,
  ): Rdd<[K, A]> {
    return this.combined('aggregateByKey', (value: V) => add(copyOf(zero), value), add, merge, partitions);
  }

  /** Each key with all its values. */
  groupByKey<K, V>(this: Pairs<K, V>, partitions?: number): Rdd<[K, V[]]> {
    const add = (group: V[], value: V): V[] => (group.push(value), group);
    return this.combined('groupByKey', (value: V) => [value], add, append, partitions);
  }

  /** Sorts pairs. */
  sortByKey<K extends Sortable, V>(this: Pairs<K, V>, ascending = true, partitions?: number): Rdd<[K, V]> {
    const ranges = this.shuffled('sortByKey', ascending ? 'ascending' : 'descending', partitions);
    return ranges.through(
      'sort',
      gathering((pairs) => pairs.sort(byKey(ascending)) as [K, V][]),
    );
  }

  /** The pairs whose key the other lacks. */
  subtractByKey<K, V>(this: Pairs<K, V>, other: Pairs<K, unknown>): Rdd<[K, V]> {
    return this.cogroup(other).flatMapValues(([left, right]) => (right.length === 0 ? left : []));
  }

  /** Each key with its values on both sides. */
  cogroup<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, partitions?: number): Rdd<[K, [V[], W[]]]> {
    const left = this.mapValues((value): [V[], W[]] => [[value], []]);
    const right = other.mapValues((value): [V[], W[]] => [[], [value]]);
    const merge = (a: [V[], W[]], b: [V[], W[]]): [V[], W[]] => (append(a[0], b[0]), append(a[1], b[1]), a);
    return left.union(right).combined('cogroup', (sides: [V[], W[]]) => sides, merge, merge, partitions);
  }

  /** Pairs the values of equal keys. */
  join<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, partitions?: number): Rdd<[K, [V, W]]> {
    return this.cogroup(other, partitions).flatMapValues(([left, right]) => product(left, right));
  }

  /** As `join`, with null for a missing side. */
  leftOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    partitions?: number,
  ): Rdd<[K, [V, W | null]]> {
    return this.cogroup(other, partitions).flatMapValues(([left, right]) => product(left, orNull(right)));
  }

  /** As `join`, with null for a missing side. */
  rightOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    partitions?: number,
  ): Rdd<[K, [V | null, W]]> {
    return this.cogroup(other, partitions).flatMapValues(([left, right]) => product(orNull(left), right));
  }

  /** As `join`, with null for a missing side. */
  fullOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    partitions?: number,
  ): Rdd<[K, [V | null, W | null]]> {
    return this.cogroup(other, partitions).flatMapValues(([left, right]) =>
      product(orNull(left), orNull(right)),
    );
  }

  /** Keeps the computed partitions in `memory`, on `disk`, or with `both` on disk once memory is full. */
  persist(level: StorageLevel = 'memory'): this {
    if (!STORAGE_LEVELS.includes(level)) {
      throw new GridlakeError(`there is no storage level "${level}"`, {
        fix: `use one of ${STORAGE_LEVELS.join(', ')}`,
      });
    }
    this.lineage.persisted = level;
    return this;
  }

  /** Persists in memory. */
  cache(): this {
    return this.persist('memory');
  }

  /** Frees what was kept. */
  unpersist(): this {
    this.lineage.persisted = undefined;
    this.lineage.generation++;
    return this;
  }

  private through<U>(label: string, pipe: Pipe<T, U>): Rdd<U> {
    return new Rdd(this.driver, this.piped(label, pipe));
  }

  private mapped<U>(label: string, transform: (record: T) => U): Rdd<U> {
    return this.through(label, (emit) => ({ push: (record) => emit(transform(record)) }));
  }

  private expanded<U>(label: string, expand: (record: T) => Iterable<U>): Rdd<U> {
    return this.through(label, (emit) => ({
      push(record) {
        for (const each of expand(record)) emit(each);
      },
    }));
  }

  private asKeys(): Pairs<T, null> {
    return this.mapped('asKeys', (record): Pair<T, null> => [record, null]);
  }

  private shuffled(label: string, by: Shuffle['by'], partitions: number | undefined): Rdd<T> {
    return new Rdd(
      this.driver,
      addLineage(this.driver, label, { kind: 'shuffle', parent: this.lineage, by, partitions }),
    );
  }

  /** Combines on the map side, so that one pair a key and partition crosses the shuffle. */
  private combined<K, V, C>(
    this: Pairs<K, V>,
    label: string,
    start: (first: V) => C,
    add: (total: C, value: V) => C,
    merge: (a: C, b: C) => C,
    partitions: number | undefined,
  ): Rdd<[K, C]> {
    return this.through(`${label} (combine)`, combining<K, V, C>(start, add))
      .shuffled(label, 'hash', partitions)
      .through(
        `${label} (merge)`,
        combining<K, C, C>((total) => total, merge),
      );
  }
}

checkCalls(Rdd.prototype, TRANSFORMATIONS, (error) => {
  throw error;
});
