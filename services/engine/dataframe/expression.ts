import type { BaseType, ColumnType, Value } from '../../columns/schema.js';

export interface UserFunction {
  parameters: readonly ColumnType[];
  returns: BaseType;
  call: (...values: Value[]) => Value | undefined;
}

export type AggregateName = 'count' | 'sum' | 'avg' | 'min' | 'max';

export type ExpressionNode =
  | { kind: 'column'; name: string }
  | { kind: 'literal'; value: Value }
  /** SQL that both engines read alike, with `args` between the pieces. `raw` marks a user's own text. */
  | { kind: 'sql'; pieces: readonly string[]; args: ExpressionNode[]; raw?: boolean }
  /** A count with no argument counts rows. */
  | { kind: 'aggregate'; name: AggregateName; args: ExpressionNode[] }
  | { kind: 'percentile'; args: [ExpressionNode]; fraction: number }
  | { kind: 'udf'; args: ExpressionNode[]; udf: UserFunction };

/** Stands for the type of column `Name`, until a DataFrame says what that is. */
export interface TypeOfColumn<Name extends string, WithoutNull extends boolean = false> {
  readonly column: Name;
  readonly withoutNull: WithoutNull;
}

/** An expression or a plain value. */
export type Operand<Reads extends string, T = unknown> = Column<Reads, T> | Value;

export const nodeOf = (operand: Operand<string>): ExpressionNode =>
  operand instanceof Column ? operand.node : { kind: 'literal', value: operand };

/** Builds an expression from SQL of our own. */
export function sql<Reads extends string, T>(
  pieces: readonly string[],
  ...operands: Operand<string>[]
): Column<Reads, T> {
  return new Column({ kind: 'sql', pieces, args: operands.map(nodeOf) });
}

/** The pieces of SQL around `count` operands with commas between them. */
export const commaSeparated = (before: string, count: number, after: string): string[] => [
  before,
  ...Array.from({ length: count - 1 }, () => ', '),
  after,
];

export class SortKey<Reads extends string> {
  /** Never set: it carries the type. */
  declare readonly types?: { sortsBy: Reads };

  /** @internal */
  constructor(
    /** @internal */ readonly node: ExpressionNode,
    /** @internal */ readonly descending: boolean,
  ) {}
}

/** An expression that reads the columns `Reads` and gives a `T`. Null in gives null out, as in SQL. */
export class Column<Reads extends string, T> {
  /** Never set: it carries the two types. */
  declare readonly types?: { reads: Reads; value: T };

  /** @internal */
  constructor(/** @internal */ readonly node: ExpressionNode) {}

  plus<R extends string = never>(other: Operand<R>): Column<Reads | R, number | null> {
    return sql`(${this} + ${other})`;
  }

  minus<R extends string = never>(other: Operand<R>): Column<Reads | R, number | null> {
    return sql`(${this} - ${other})`;
  }

  multiply<R extends string = never>(other: Operand<R>): Column<Reads | R, number | null> {
    return sql`(${this} * ${other})`;
  }

  /** Floating-point division. Dividing by zero gives null. */
  divide<R extends string = never>(other: Operand<R>): Column<Reads | R, number | null> {
    return sql`(CAST(${this} AS DOUBLE) / nullif(${other}, 0))`;
  }

  /** Halves round away from zero. */
  round(decimals = 0): Column<Reads, number | null> {
    // Spelt out, because the engines' own two-argument forms disagree on values such as 2.675.
    return sql`(round(CAST(${this} AS DOUBLE) * ${10 ** decimals}) / ${10 ** decimals})`;
  }

  equalTo<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return sql`(${this} = ${other})`;
  }

  notEqual<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return sql`(${this} <> ${other})`;
  }

  lt<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return sql`(${this} < ${other})`;
  }

  leq<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return sql`(${this} <= ${other})`;
  }

  gt<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return sql`(${this} > ${other})`;
  }

  geq<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return sql`(${this} >= ${other})`;
  }

  and<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return sql`(${this} AND ${other})`;
  }

  or<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return sql`(${this} OR ${other})`;
  }

  not(): Column<Reads, boolean | null> {
    return sql`(NOT ${this})`;
  }

  isin(...values: Value[]): Column<Reads, boolean | null> {
    if (values.length === 0) return sql`${false}`;
    return sql(['(', ...commaSeparated(' IN (', values.length, '))')], this, ...values);
  }

  isNull(): Column<Reads, boolean> {
    return sql`(${this} IS NULL)`;
  }

  isNotNull(): Column<Reads, boolean> {
    return sql`(${this} IS NOT NULL)`;
  }

  /** Nulls first. */
  asc(): SortKey<Reads> {
    return new SortKey(this.node, false);
  }

  /** Nulls last. */
  desc(): SortKey<Reads> {
    return new SortKey(this.node, true);
  }
}
