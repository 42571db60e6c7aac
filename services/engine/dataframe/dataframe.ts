import type { Table as ArrowTable } from 'apache-arrow';
import { collectRows } from '../../columns/rows.js';
import { GridlakeError } from '../../runtime/errors.js';
import type { Driver, Table } from '../driver/driver.js';
import { checkColumns, checkCount, checkNames } from '../job/check-schema.js';
import { guardPromises } from '../job/must-await.js';
import { type Rdd, sourceRdd } from '../rdd/rdd.js';
import { type Column, SortKey, type TypeOfColumn } from './expression.js';
import { col, columnOf, count, type Input, nameOf } from './functions.js';
import {
  expressionsOf,
  type JoinType,
  type Named,
  namedColumns,
  type Ordering,
  type Plan,
  RANK,
} from './plan.js';

type Name<R> = keyof R & string;
type Flat<R> = { [K in keyof R]: R[K] } & {};
type Resolved<T, R> =
  T extends TypeOfColumn<infer N, infer WithoutNull>
    ? Exclude<R[N & keyof R], WithoutNull extends true ? null : never>
    : T;
type Expressions<R> = Record<string, Column<Name<R>, unknown>>;
type Computed<E, R> = { [K in keyof E]: E[K] extends Column<string, infer T> ? Resolved<T, R> : never };
type With<R, Added> = Flat<Omit<R, keyof Added> & Added>;
type Sorting<R> = Input<Name<R>> | SortKey<Name<R>>;
type Unmatched<R, Missing> = Missing extends true ? { [K in keyof R]: R[K] | null } : R;
type Joined<L, R, K extends keyof L & keyof R, How> = Flat<
  { [Key in K]: L[Key] | R[Key] } & Unmatched<Omit<L, K>, How extends 'right' | 'full' ? true : false> &
    Unmatched<Omit<R, K>, How extends 'left' | 'full' ? true : false>
>;

export interface GroupedData<R, K extends Name<R>> {
  /** One row a group: its keys, then the aggregates. */
  agg<E extends Expressions<R>>(aggregates: E): DataFrame<With<Pick<R, K>, Computed<E, R>>>;
  /** The first `count` rows of each group in the given order, numbered from 1 in a `rank` column. */
  top(count: number, ...order: [Sorting<R>, ...Sorting<R>[]]): DataFrame<With<R, { rank: number }>>;
}

const JOIN_TYPES: readonly JoinType[] = ['inner', 'left', 'right', 'full'];

const kept = (name: string): Named => [name, col(name).node];

const named = (expressions: Record<string, Input<string>>): Named[] =>
  Object.entries(expressions).map(([name, input]) => [name, columnOf(input).node]);

const ordering = (sorting: readonly (Input<string> | SortKey<string>)[]): Ordering[] =>
  sorting.map((key) => (key instanceof SortKey ? key : columnOf(key).asc()));

/** A lazy table with rows of type `R`. Nothing runs until an action: count, show, collect or toArrow. */
export class DataFrame<R> {
  /** @internal */
  constructor(
    private readonly driver: Driver,
    /** @internal */ readonly plan: Plan,
  ) {
    checkNames(plan.columns);
    // A worker finds a user-defined function through the plan that calls it.
    driver.register(plan);
  }

  get columns(): Name<R>[] {
    return [...this.plan.columns] as Name<R>[];
  }

  select<K extends Name<R>>(...columns: Input<K, TypeOfColumn<K>>[]): DataFrame<Flat<Pick<R, K>>> {
    return this.project(columns.map(nameOf).map(kept));
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn<N extends string, T>(
    name: N,
    value: Column<Name<R>, T>,
  ): DataFrame<With<R, Record<N, Resolved<T, R>>>> {
    const names = new Set([...this.columns, name]);
    return this.project(
      [...names].map((each) => (each === name ? [name, columnOf(value).node] : kept(each))),
    );
  }

  withColumnRenamed<K extends Name<R>, N extends string>(
    from: K,
    to: N,
  ): DataFrame<With<Omit<R, K>, Record<N, R[K]>>> {
    checkColumns([from], this.columns);
    return this.project(this.columns.map((name) => [name === from ? to : name, col(name).node]));
  }

  /** Keeps the rows where the condition is true, not those where it is null. */
  filter(condition: Column<Name<R>, unknown>): DataFrame<R> {
    const { node } = columnOf(condition);
    return this.derive({ kind: 'filter', input: this.plan, condition: node, columns: this.columns });
  }

  /** Drops the rows with a null in any of the named columns, or in any column. */
  dropna<K extends Name<R> = Name<R>>(
    ...names: K[]
  ): DataFrame<With<R, { [Key in K]: NonNullable<R[Key]> }>> {
    const checked: string[] = names.length > 0 ? names : this.columns;
    const present = checked.map((name): Column<string, unknown> => col(name).isNotNull());
    return this.filter(present.reduce((all, next) => all.and(next)) as never) as never;
  }

  /** The rows of both, repeats included. Columns are matched by name. */
  union<Other extends Record<keyof R, unknown>>(
    other: DataFrame<Other>,
  ): DataFrame<{ [K in keyof R]: R[K] | Other[K] }> {
    checkColumns(this.columns, other.columns);
    checkColumns(other.columns, this.columns);
    return this.derive({ kind: 'union', left: this.plan, right: other.plan, columns: this.columns });
  }

  /** Joins on columns that both sides have. A null key matches nothing. */
  join<Other, K extends Name<R> & Name<Other>, How extends JoinType = 'inner'>(
    other: DataFrame<Other>,
    on: K | readonly K[],
    how: How = 'inner' as How,
  ): DataFrame<Joined<R, Other, K, How>> {
    const keys: readonly string[] = typeof on === 'string' ? [on] : on;
    if (!JOIN_TYPES.includes(how)) {
      throw new GridlakeError(`there is no "${how}" join`, { fix: `use one of ${JOIN_TYPES.join(', ')}` });
    }
    checkColumns(keys, this.columns);
    checkColumns(keys, other.columns);
    const rest = [...this.columns, ...other.columns].filter((name) => !keys.includes(name));
    const clash = rest.find((name, index) => rest.indexOf(name) !== index);
    if (clash !== undefined) {
      throw new GridlakeError(`both sides of the join have a column '${clash}'`, {
        fix: 'join on it too, or use select or withColumnRenamed on one side first',
      });
    }
    return this.derive({
      kind: 'join',
      left: this.plan,
      right: other.plan,
      keys,
      how,
      columns: [...keys, ...rest],
    });
  }

  /** With no keys, all rows are one group. */
  groupBy<K extends Name<R> = never>(...by: Input<K, TypeOfColumn<K>>[]): GroupedData<R, K> {
    const keys = by.map(nameOf);
    checkColumns(keys, this.columns);
    return {
      agg: (aggregates) => {
        const outputs = [...keys.map(kept), ...named(aggregates)];
        const columns = outputs.map(([name]) => name);
        return this.derive({ kind: 'aggregate', input: this.plan, keys, outputs, columns });
      },
      top: (count, ...sorting) => {
        checkCount(count, 0, 'the count of top');
        const columns = [...this.columns.filter((name) => name !== RANK), RANK];
        return this.derive({
          kind: 'top',
          input: this.plan,
          keys,
          order: ordering(sorting),
          count,
          columns,
        });
      },
    };
  }

  orderBy(...order: [Sorting<R>, ...Sorting<R>[]]): DataFrame<R> {
    return this.derive({
      kind: 'sort',
      input: this.plan,
      order: ordering(order),
      columns: this.columns,
    });
  }

  limit(count: number): DataFrame<R> {
    checkCount(count, 0, 'a limit');
    return this.derive({ kind: 'limit', input: this.plan, count, columns: this.columns });
  }

  /** The DataFrame that this returns is computed once, and kept until the job ends. */
  cache(): DataFrame<R> {
    return this.derive({ kind: 'cache', input: this.plan, columns: this.columns });
  }

  rdd(): Rdd<R> {
    return sourceRdd(this.driver, 'dataframe', { kind: 'dataframe', plan: this.plan });
  }

  async count(): Promise<number> {
    return (await this.groupBy().agg({ rows: count() }).collect())[0]!.rows;
  }

  async collect(): Promise<R[]> {
    const { schema, batches } = await this.table();
    return (await collectRows(schema, batches)) as R[];
  }

  /** Prints the first rows to standard error, which keeps standard output for the result. */
  async show(count = 20): Promise<void> {
    const { plan } = this.limit(count);
    await this.driver.action(plan, async (backend) => {
      const { schema, batches } = await backend.table(plan);
      const { formatTable } = await import('../../runtime/text-table.js');
      process.stderr.write(formatTable(schema, await collectRows(schema, batches)));
    });
  }

  async toArrow(): Promise<ArrowTable> {
    const table = await this.table();
    return (await import('./to-arrow.js')).toArrow(table);
  }

  private table(): Promise<Table> {
    return this.driver.action(this.plan, (backend) => backend.table(this.plan));
  }

  private project<Next>(outputs: Named[]): DataFrame<Next> {
    const columns = outputs.map(([name]) => name);
    return this.derive({ kind: 'project', input: this.plan, outputs, columns });
  }

  private derive<Next>(plan: Plan): DataFrame<Next> {
    checkColumns(namedColumns(expressionsOf(plan)), this.columns);
    return new DataFrame(this.driver, plan);
  }
}

guardPromises(DataFrame.prototype);
