import { GridlakeError } from '../../base/errors.js';
import { exact, shown } from './arguments.js';
import { call, Column, type TypeOfColumn } from './expression.js';
import { Aliased, SortKey } from './keys.js';
import { columnNode, type Operation, type Ordering } from './nodes.js';
import type { Named } from './plan.js';

/** A column's name, or an expression. */
export type Input<Reads extends string, T = unknown> = Reads | Column<Reads, T>;
export type Sorting<Reads extends string> = Input<Reads> | SortKey<Reads>;

/** The columns that an input reads, where a string names one. */
export type NamesIn<I> = I extends string ? I : I extends Column<infer Reads, unknown> ? Reads : never;
export type TypeIn<I> = I extends string
  ? TypeOfColumn<I>
  : I extends Column<string, infer T>
    ? T
    : I extends number
      ? number
      : I;

export function columnOf<Reads extends string>(input: Input<Reads>): Column<Reads, unknown> {
  if (typeof input === 'string') return new Column(columnNode(input));
  if (input instanceof Column) return input;
  throw new GridlakeError(`${shown(input)} was given where a column is needed`, {
    fix: "compare with methods, as in col('cfe').gt(5), wrap a value in lit(), and name aggregates, as in agg({ mean: avg('cfe') })",
  });
}

/** For functions in which a string names a column, and any other plain value is itself. */
export const columnOrValue = <V>(input: V): Exclude<V, string> | Column<string, unknown> =>
  typeof input === 'string' ? columnOf(input) : (input as Exclude<V, string>);

/** A plain column, or an expression with an alias. */
export function namedOf(input: unknown): Named {
  if (input instanceof Aliased) return [input.name as string, input.node];
  const { node } = columnOf(input as Input<string>);
  if (node.kind === 'column') return [node.name, node];
  throw new GridlakeError('an expression was given where the name of a column is needed', {
    fix: 'name it with alias, or add it with withColumn first',
  });
}

/** The names of plain columns, given one by one or as a list. */
export const namesOf = (inputs: readonly unknown[]): string[] =>
  inputs.flat().map((input) => namedOf(columnOf(input as Input<string>))[0]);

export function orderingOf(owner: string, keys: readonly unknown[]): Ordering[] {
  const all = keys.flat() as Sorting<string>[];
  if (all.length === 0) throw new GridlakeError(`${owner} needs a column to order by`);
  return all.map((key) => (key instanceof SortKey ? key : columnOf(key).asc()));
}

export type OfOne<T> = <Reads extends string>(input: Input<Reads>) => Column<NoInfer<Reads>, T>;
export type OfTwo<T> = <const A extends Input<string> | number, const B extends Input<string> | number>(
  a: A,
  b: B,
) => Column<NoInfer<NamesIn<A | B>>, T>;

export const ofOne = <T>(operation: Operation): OfOne<T> =>
  exact(operation.name, (input) => call(operation, columnOf(input)));

export const ofTwo = <T>(operation: Operation): OfTwo<T> =>
  exact(operation.name, (a, b) => call(operation, columnOrValue(a), columnOrValue(b)));

export function someColumns(owner: string, inputs: readonly unknown[]): Column<string, unknown>[] {
  if (inputs.length === 0) throw new GridlakeError(`${owner} needs at least one column`);
  return inputs.map(columnOrValue) as Column<string, unknown>[];
}
