import { inspect } from 'node:util';
import { baseType, type ColumnType, type Value, type ValueOf } from '../../columns/schema.js';
import { GridlakeError } from '../../runtime/errors.js';
import { checkType } from '../job/check-schema.js';
import {
  type AggregateName,
  Column,
  commaSeparated,
  nodeOf,
  type Operand,
  sql,
  type TypeOfColumn,
  type UserFunction,
} from './expression.js';

/** A column's name, or an expression. */
export type Input<Reads extends string, T = unknown> = Reads | Column<Reads, T>;

type ReadsOf<O> = O extends Column<infer Reads, unknown> ? Reads : never;
type TypeOf<O> = O extends Column<string, infer T> ? T : Widened<O>;
type Widened<V> = V extends string ? string : V extends number ? number : V extends boolean ? boolean : V;

export const col = <Name extends string>(name: Name): Column<Name, TypeOfColumn<Name>> =>
  new Column({ kind: 'column', name });

export const lit = <V extends Value>(value: V): Column<never, Widened<V>> =>
  new Column({ kind: 'literal', value });

export function columnOf<Reads extends string>(input: Input<Reads>): Column<Reads, unknown> {
  if (typeof input === 'string') return col(input);
  if (input instanceof Column) return input;
  throw new GridlakeError(`${inspect(input, { depth: 0 })} was given where a column is needed`, {
    fix: "compare with methods, as in col('cfe').gt(5), wrap a value in lit(), and name aggregates, as in agg({ mean: avg('cfe') })",
  });
}

/** The name of a plain column, given as itself or as `col(name)`. */
export function nameOf<Name extends string>(input: Input<Name, TypeOfColumn<Name>>): Name {
  const { node } = columnOf(input);
  if (node.kind === 'column') return node.name as Name;
  throw new GridlakeError('an expression was given where the name of a column is needed', {
    fix: 'add it with withColumn first',
  });
}

// With a type argument given, TypeScript infers no others, and the operands' columns then go unchecked.
type AnyOperands = (Value | Pick<Column<string, unknown>, 'isNull'>)[];

/**
 * A SQL expression, as a tagged template: expr`abs(${col('cfe')} - ${target})`. What is interpolated is
 * quoted as a name or a value, never pasted.
 */
export function expr<T extends Value = Value, const Operands extends AnyOperands = AnyOperands>(
  pieces: TemplateStringsArray,
  ...operands: Operands
): Column<ReadsOf<Operands[number]>, T> {
  if (!Array.isArray(pieces)) {
    throw new GridlakeError('expr takes a template, so that values are never pasted into SQL', {
      fix: 'write expr`cfe > ${limit}`, without parentheses',
    });
  }
  const inner = {
    kind: 'sql' as const,
    pieces: pieces.raw,
    args: (operands as Operand<string>[]).map(nodeOf),
    raw: true,
  };
  return sql`(${new Column(inner)})`;
}

/** `value` where the condition holds, and elsewhere `otherwise` or null. */
export function when<Reads extends string, V extends Operand<string>, O extends Operand<string> = null>(
  condition: Column<Reads, unknown>,
  value: V,
  otherwise?: O,
): Column<Reads | ReadsOf<V | O>, TypeOf<V | O>> {
  return sql`CASE WHEN ${condition} THEN ${value} ELSE ${otherwise ?? null} END`;
}

type AsColumn<O> = O extends string ? Column<O, TypeOfColumn<O>> : O;
type WithoutNull<T> =
  T extends TypeOfColumn<infer Name, boolean> ? TypeOfColumn<Name, true> : Exclude<T, null>;

/** The first that is not null. As in Spark, a string names a column: write `lit('none')` for text. */
export function coalesce<const First extends Operand<string>[], const Last extends Operand<string>>(
  ...operands: [...First, Last]
): Column<
  ReadsOf<AsColumn<First[number] | Last>>,
  WithoutNull<TypeOf<AsColumn<First[number]>>> | TypeOf<AsColumn<Last>>
> {
  const columns = operands.map((operand) => (typeof operand === 'string' ? col(operand) : operand));
  return sql(commaSeparated('coalesce(', columns.length, ')'), ...columns);
}

const aggregate = <Reads extends string, T>(name: AggregateName, input?: Input<Reads>): Column<Reads, T> =>
  new Column({ kind: 'aggregate', name, args: input === undefined ? [] : [columnOf(input).node] });

/** Counts rows, or the values of a column that are not null. */
export const count = <Reads extends string = never>(input?: Input<Reads>): Column<Reads, number> =>
  aggregate('count', input);

export const sum = <Reads extends string>(input: Input<Reads>): Column<Reads, number | null> =>
  aggregate('sum', input);

export const avg = <Reads extends string>(input: Input<Reads>): Column<Reads, number | null> =>
  aggregate('avg', input);

export const min = <Reads extends string, T = TypeOfColumn<Reads>>(
  input: Input<Reads, T>,
): Column<Reads, NoInfer<T> | null> => aggregate('min', input);

export const max = <Reads extends string, T = TypeOfColumn<Reads>>(
  input: Input<Reads, T>,
): Column<Reads, NoInfer<T> | null> => aggregate('max', input);

/** The exact percentile, interpolated linearly. `fraction` is from 0 to 1. */
export function percentile<Reads extends string>(
  input: Input<Reads>,
  fraction: number,
): Column<Reads, number | null> {
  if (!(fraction >= 0 && fraction <= 1)) {
    throw new GridlakeError(`percentile takes a fraction from 0 to 1, not ${fraction}`, {
      fix: 'the median is 0.5',
    });
  }
  return new Column({ kind: 'percentile', args: [columnOf(input).node], fraction });
}

/**
 * Makes a TypeScript function callable on columns. Where a parameter's type has no `?` and its value is null,
 * the function is not called and the result is null.
 */
export function udf<
  const Parameters extends readonly [ColumnType, ...ColumnType[]],
  Returns extends ColumnType,
>(
  parameters: Parameters,
  returns: Returns,
  call: (...values: { [I in keyof Parameters]: ValueOf<Parameters[I]> }) => ValueOf<Returns>,
): <Reads extends string>(
  ...inputs: { [I in keyof Parameters]: Input<Reads> }
) => Column<Reads, ValueOf<Returns> | null> {
  for (const type of [...parameters, returns]) checkType(type, 'a udf');
  const definition = { parameters, returns: baseType(returns), call } as unknown as UserFunction;
  return (...inputs) =>
    new Column({ kind: 'udf', udf: definition, args: inputs.map((input) => columnOf(input).node) });
}
