import type { Table as ArrowTable } from 'apache-arrow';
import { rowsOf } from '../../base/columns/rows.js';
import type { Row, RowOf, Schema, Value } from '../../base/columns/schema.js';
import type { Driver, Table } from '../driver/driver.js';
import { checkColumns, checkCount, checkNames } from '../job/check-schema.js';
import { guardPromises } from '../job/must-await.js';
import { type Rdd, sourceRdd } from '../rdd/rdd.js';
import { exactMethods, textArgument, wrongArgument } from './arguments.js';
import type { Column } from './expression.js';
import { DataFrameWriter } from './files/writer.js';
import { type Frame, kept, project, widened } from './frame.js';
import { count } from './functions/aggregates.js';
import { col } from './functions/basic.js';
import { grouped } from './grouped.js';
import { columnOf, type Input, namedOf, namesOf, orderingOf, type Sorting } from './inputs.js';
import type { Aliased } from './keys.js';
import { splitAtWindows } from './nested-windows.js';
import { columnNode } from './nodes.js';
import { freshName, type Named, type Plan } from './plan.js';
import { described, unpivoted } from './reshape.js';
import { numbered } from './row-order.js';
import type {
  Computed,
  Expressions,
  Filled,
  Flat,
  Joined,
  JoinName,
  Name,
  Pivoted,
  Resolved,
  Selected,
  Selection,
  United,
  Unpivoted,
  With,
} from './row-types.js';
import { nameView, queryPlan } from './sql-views.js';
import { bindStep, filledColumns, joinStep } from './steps.js';
import { united } from './union.js';

type Order<R> = [Sorting<Name<R>>, ...Sorting<Name<R>>[]];
type Aliases<R> = Aliased<string, Name<R>, unknown>[];

/** What `groupBy` gives. */
export interface GroupedData<R, Keys> {
  /** One row a group: its keys, then the aggregates. */
  agg<E extends Expressions<R>>(aggregates: E): DataFrame<With<Keys, Computed<E, R>>>;
  agg<A extends Aliases<R>>(...aggregates: A): DataFrame<With<Keys, Selected<A[number], R>>>;
  /** Each group's number of rows. */
  count(): DataFrame<With<Keys, { count: number }>>;
  /** The first `count` rows of each group in the given order, numbered from 1 in a `rank` column. */
  top(count: number, ...order: Order<R>): DataFrame<With<R & Keys, { rank: number }>>;
  /** A column for each value, named after it, or `value_name` if there are several aggregates. */
  pivot<const V extends Value>(
    column: Input<Name<R>>,
    values: readonly V[],
  ): {
    agg<E extends Expressions<R>>(aggregates: E): DataFrame<With<Keys, Pivoted<Computed<E, R>, V>>>;
  };
  /** Without the values, they are looked up first, so `agg` must be awaited. */
  pivot(column: Input<Name<R>>): { agg(aggregates: Expressions<R>): Promise<DataFrame<Keys & Row>> };
}

function frameOf(owner: string, other: unknown): Frame {
  if (other instanceof DataFrame) return other;
  throw wrongArgument(owner, 'a DataFrame', other);
}

/** A lazy, typed table. Nothing runs until an action is awaited: count, show, collect, toArrow or a write. */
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

  /** The columns' names. */
  get columns(): Name<R>[] {
    return [...this.plan.columns] as Name<R>[];
  }

  /** Writes it to a file. */
  get write(): DataFrameWriter {
    return new DataFrameWriter(this.driver, this.plan);
  }

  /** Keeps these columns or expressions. */
  select<const S extends Selection<R>[]>(...columns: S): DataFrame<Selected<S[number], R>> {
    const all = (columns as unknown[]).flat();
    return this.project(
      all.flatMap((each) =>
        each === '*' && !this.plan.columns.includes('*') ? this.columns.map(kept) : [namedOf(each)],
      ),
    );
  }

  /** Removes columns. */
  drop<K extends Name<R>>(...columns: Input<K>[]): DataFrame<Flat<Omit<R, K>>> {
    const names = namesOf(columns);
    checkColumns(names, this.columns);
    return this.project(this.columns.filter((name) => !names.includes(name)).map(kept));
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn<N extends string, T>(
    name: N,
    value: Column<Name<R>, T>,
  ): DataFrame<With<R, Record<N, Resolved<T, R>>>> {
    const names = new Set([...this.columns, textArgument('withColumn', 'a name first', name)]);
    return this.project(
      [...names].map((each) => (each === name ? [name, columnOf(value).node] : kept(each))),
    );
  }

  /** Renames a column. */
  withColumnRenamed<K extends Name<R>, N extends string>(
    from: K,
    to: N,
  ): DataFrame<With<Omit<R, K>, Record<N, R[K]>>> {
    checkColumns([from], this.columns);
    textArgument('withColumnRenamed', 'a new name', to);
    return this.project(this.columns.map((name) => [name === from ? to : name, columnNode(name)]));
  }

  /** Keeps the rows where the condition is true. */
  filter(condition: Column<Name<R>, unknown>): DataFrame<R> {
    const { node } = columnOf(condition);
    return this.derive({ kind: 'filter', input: this.plan, condition: node, columns: this.columns });
  }

  /** Keeps the rows where the condition is true. */
  where(condition: Column<Name<R>, unknown>): DataFrame<R> {
    return this.filter(condition);
  }

  /** Drops rows with a null in these columns, or in any. */
  dropna<K extends Name<R> = Name<R>>(
    ...names: K[]
  ): DataFrame<With<R, { [Key in K]: NonNullable<R[Key]> }>> {
    const checked: string[] = names.length > 0 ? namesOf(names) : this.columns;
    if (checked.length === 0) return this as never;
    const present = checked.map((name): Column<string, unknown> => col(name).isNotNull());
    return this.filter(present.reduce((all, next) => all.and(next)) as never) as never;
  }

  /** Replaces nulls: by column name, in the listed columns, or in all of the value's type. */
  fillna<V extends { [K in Name<R>]?: NonNullable<R[K]> }>(
    values: V & Record<Exclude<keyof V, Name<R>>, never>,
  ): DataFrame<With<R, { [K in keyof V & keyof R]: NonNullable<R[K]> }>>;
  fillna<V extends NonNullable<Value>, K extends Name<R> = Name<R>>(
    value: V,
    columns?: K | readonly K[],
  ): DataFrame<Filled<R, K, V>>;
  fillna(value: unknown, columns?: unknown): unknown {
    return this.project(filledColumns(this.plan, value, columns));
  }

  /** Removes repeated rows. */
  distinct(): DataFrame<R> {
    const { columns } = this;
    return this.derive({
      kind: 'aggregate',
      input: this.plan,
      keys: columns,
      outputs: columns.map(kept),
      columns,
    });
  }

  /** One row for each value of the columns: the first by the last orderBy, then by all columns. */
  dropDuplicates(...columns: (Name<R> | readonly Name<R>[])[]): DataFrame<R> {
    if (columns.length === 0) return this.distinct();
    const place = freshName('place', this.columns);
    return (numbered(this, namesOf(columns), place) as DataFrame<Row>)
      .filter(col(place).equalTo(1))
      .drop(place) as never;
  }

  /** The rows of both, repeats included. Columns are matched by name. */
  union<Other extends Record<keyof R, unknown>>(other: DataFrame<Other>): DataFrame<United<R, Other>> {
    return united(this, frameOf('union', other), false) as never;
  }

  /** As `union`. With `allowMissingColumns`, a column that one side lacks is null in its rows. */
  unionByName<Other extends Record<keyof R, unknown>>(other: DataFrame<Other>): DataFrame<United<R, Other>>;
  unionByName<Other>(
    other: DataFrame<Other>,
    options: boolean | { allowMissingColumns: boolean },
  ): DataFrame<United<R, Other>>;
  unionByName(other: unknown, options?: unknown): unknown {
    return united(this, frameOf('unionByName', other), options ?? false);
  }

  /** A row for each of the `values` columns, with its name and its value beside the `ids`. Null means all others. */
  unpivot<Id extends Name<R>, N extends string, V extends string>(
    ids: Id | readonly Id[],
    values: null,
    nameColumn: N,
    valueColumn: V,
  ): DataFrame<Unpivoted<R, Id, Exclude<Name<R>, Id>, N, V>>;
  unpivot<Id extends Name<R>, K extends Name<R>, N extends string, V extends string>(
    ids: Id | readonly Id[],
    values: K | readonly K[],
    nameColumn: N,
    valueColumn: V,
  ): DataFrame<Unpivoted<R, Id, K, N, V>>;
  unpivot(ids: unknown, values: unknown, nameColumn: unknown, valueColumn: unknown): unknown {
    return unpivoted(this, ids, values, nameColumn, valueColumn);
  }

  /** The count, mean, stddev, min and max of these columns, or of all, as texts. */
  describe<K extends Name<R> = Name<R>>(
    ...columns: (K | readonly K[])[]
  ): DataFrame<Flat<{ summary: string } & Record<K, string | null>>> {
    return described(this, namesOf(columns)) as never;
  }

  /**
   * Joins on shared columns or a condition. `how` is `inner` (the default), `left`, `right`, `full`, `semi`, `anti`
   * or `cross`. A null key matches nothing.
   */
  join<Other, K extends Name<R> & Name<Other> = never, How extends JoinName = 'inner'>(
    other: DataFrame<Other>,
    on: K | readonly K[] | Column<NoInfer<Name<R> | Name<Other>>, unknown>,
    how?: How,
  ): DataFrame<Joined<R, Other, K, How>> {
    return this.derive(joinStep(this.plan, frameOf('join', other).plan, on, how ?? 'inner'));
  }

  /** Every pair of rows. */
  crossJoin<Other>(other: DataFrame<Other>): DataFrame<Flat<R & Other>> {
    return this.derive(joinStep(this.plan, frameOf('crossJoin', other).plan, undefined, 'cross'));
  }

  /** Groups the rows. With no keys, all are one group. */
  groupBy<const S extends Selection<R>[] = []>(...by: S): GroupedData<R, Selected<S[number], R>> {
    return grouped(this, (by as unknown[]).flat().map(namedOf)) as never;
  }

  /** Aggregates all rows into one. */
  agg<E extends Expressions<R>>(aggregates: E): DataFrame<Flat<Computed<E, R>>>;
  agg<A extends Aliases<R>>(...aggregates: A): DataFrame<Selected<A[number], R>>;
  agg(...aggregates: unknown[]): unknown {
    return this.groupBy().agg(...(aggregates as Aliases<R>));
  }

  /** Sorts the rows. */
  orderBy(...order: Order<R>): DataFrame<R> {
    return this.derive({
      kind: 'sort',
      input: this.plan,
      order: orderingOf('orderBy', order),
      columns: this.columns,
    });
  }

  /** Sorts the rows. */
  sort(...order: Order<R>): DataFrame<R> {
    return this.orderBy(...order);
  }

  /** The engine's own SQL, with this DataFrame as the table `self`. */
  sql(text: string): DataFrame<Row>;
  sql<const S extends Schema>(text: string, columns: S): DataFrame<RowOf<S>>;
  sql(text: string, columns?: Schema): unknown {
    return this.derive(queryPlan(this.driver, text, columns, this.plan));
  }

  /** Names it for `lake.sql`. */
  createOrReplaceTempView(name: string): void {
    nameView(this.driver, name, this.plan);
  }

  /** The first rows. */
  limit(count: number): DataFrame<R> {
    checkCount(count, 0, 'a limit');
    return this.derive({ kind: 'limit', input: this.plan, count, columns: this.columns });
  }

  /** Gives a DataFrame that is computed once in the job. */
  cache(): DataFrame<R> {
    return this.derive({ kind: 'cache', input: this.plan, columns: this.columns });
  }

  /** The rows as an RDD. */
  rdd(): Rdd<R> {
    return sourceRdd(this.driver, 'dataframe', { kind: 'dataframe', plan: this.plan });
  }

  /** Counts the rows. */
  async count(): Promise<number> {
    return (await this.agg({ rows: count() }).collect())[0]!.rows;
  }

  /** All rows, as objects. */
  async collect(): Promise<R[]> {
    const { schema, batches } = await this.table();
    return rowsOf(schema, batches) as R[];
  }

  /** Prints the first rows to standard error. */
  async show(count?: number): Promise<void> {
    const { plan } = this.limit(count ?? 20);
    await this.driver.action(plan, async (backend) => {
      const { schema, batches } = await backend.table(plan);
      const { formatTable } = await import('../../base/text-table.js');
      process.stderr.write(formatTable(schema, rowsOf(schema, batches)));
    });
  }

  /** All rows, as an Arrow table. */
  async toArrow(): Promise<ArrowTable> {
    const table = await this.table();
    return (await import('./to-arrow.js')).toArrow(table);
  }

  /** @internal */
  table(): Promise<Table> {
    return this.driver.action(this.plan, (backend) => backend.table(this.plan));
  }

  private project<Next>(outputs: Named[]): DataFrame<Next> {
    return project(this, outputs) as DataFrame<Next>;
  }

  /** @internal */
  derive<Next>(plan: Plan): DataFrame<Next> {
    try {
      if (!('input' in plan)) return new DataFrame(this.driver, plan);
      const { inner, outer } = splitAtWindows(plan);
      if (inner.length === 0) return new DataFrame(this.driver, bindStep(plan));
      const input = widened(new DataFrame(this.driver, plan.input), inner).plan;
      return this.derive<Next>({ ...outer, input }).project(plan.columns.map(kept));
    } catch (error) {
      // From deep in an expression, the stack would be cut off before it reaches the user's line.
      Error.captureStackTrace(error as Error);
      throw error;
    }
  }
}

exactMethods(DataFrame.prototype, [
  'select',
  'drop',
  'dropna',
  'dropDuplicates',
  'describe',
  'groupBy',
  'agg',
  'orderBy',
  'sort',
]);
guardPromises(DataFrame.prototype);
