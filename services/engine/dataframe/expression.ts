import type { Value, ValueOf } from '../../base/columns/schema.js';
import { GridlakeError } from '../../base/errors.js';
import {
  choiceArgument,
  exactMethods,
  shown,
  textArgument,
  wholeArgument,
  wrongArgument,
} from './arguments.js';
import { CAST_NAMES, castTo, TO_DATE } from './cast.js';
import {
  callNode,
  type ExpressionNode,
  literalNode,
  type Operation,
  type WindowDefinition,
} from './nodes.js';
import { roundTo } from './numbers.js';
import { OPERATORS } from './operators.js';
import { Aliased, SortKey } from './keys.js';
import { overWindow } from './over.js';

/** Stands for the type of column `Name`, until a DataFrame says what that is. */
export interface TypeOfColumn<Name extends string, WithoutNull extends boolean = false> {
  readonly column: Name;
  readonly withoutNull: WithoutNull;
}

/** Stands for null if column `Name` allows it, and otherwise for nothing. */
export interface NullOfColumn<Name extends string> {
  readonly nullOf: Name;
}

/** An expression or a plain value. */
export type Operand<Reads extends string, T = unknown> = Column<Reads, T> | Value;

type CastValue<Name extends keyof typeof CAST_NAMES> = Name extends 'date'
  ? Date
  : ValueOf<Exclude<(typeof CAST_NAMES)[Name], 'date'>>;

export function nodeOf(operand: Operand<string>): ExpressionNode {
  if (operand instanceof Column) return operand.node;
  const isTime = operand instanceof Date && !Number.isNaN(operand.getTime());
  const isPlain = ['string', 'number', 'boolean'].includes(typeof operand) && !Number.isNaN(operand);
  if (operand === null || isTime || isPlain) return literalNode(operand);
  throw new GridlakeError(`an expression was given ${shown(operand)}, which is not a column or a value`, {
    fix: 'use col(name), a string, number, boolean or Date, or null',
  });
}

export const call = <Reads extends string, T>(
  operation: Operation,
  ...operands: Operand<string>[]
): Column<Reads, T> => new Column(callNode(operation, ...operands.map(nodeOf)));

/** An expression over columns. Null in gives null out, as in SQL. */
export class Column<Reads extends string, T> {
  /** Never set: it carries the two types. */
  declare readonly types?: { reads: Reads; value: T };

  /** @internal */
  constructor(/** @internal */ readonly node: ExpressionNode) {}

  /** Arithmetic. */
  plus<R extends string = never>(other: Operand<R>): Column<Reads | R, number | null> {
    return call(OPERATORS.plus, this, other);
  }

  /** Arithmetic. */
  minus<R extends string = never>(other: Operand<R>): Column<Reads | R, number | null> {
    return call(OPERATORS.minus, this, other);
  }

  /** Arithmetic. */
  multiply<R extends string = never>(other: Operand<R>): Column<Reads | R, number | null> {
    return call(OPERATORS.multiply, this, other);
  }

  /** Floating-point division. Dividing by zero gives null. */
  divide<R extends string = never>(other: Operand<R>): Column<Reads | R, number | null> {
    return call(OPERATORS.divide, this, other);
  }

  /** The remainder, with the sign of this one. */
  mod<R extends string = never>(other: Operand<R>): Column<Reads | R, number | null> {
    return call(OPERATORS.mod, this, other);
  }

  /** Compares: =, ≠, <, ≤, > or ≥. */
  equalTo<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return call(OPERATORS.equalTo, this, other);
  }

  /** Compares: =, ≠, <, ≤, > or ≥. */
  notEqual<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return call(OPERATORS.notEqual, this, other);
  }

  /** Compares: =, ≠, <, ≤, > or ≥. */
  lt<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return call(OPERATORS.lt, this, other);
  }

  /** Compares: =, ≠, <, ≤, > or ≥. */
  leq<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return call(OPERATORS.leq, this, other);
  }

  /** Compares: =, ≠, <, ≤, > or ≥. */
  gt<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return call(OPERATORS.gt, this, other);
  }

  /** Compares: =, ≠, <, ≤, > or ≥. */
  geq<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return call(OPERATORS.geq, this, other);
  }

  /** Combines conditions. */
  and<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return call(OPERATORS.and, this, other);
  }

  /** Combines conditions. */
  or<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return call(OPERATORS.or, this, other);
  }

  /** Looks for a text, minding case. */
  contains<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return call(OPERATORS.contains, this, other);
  }

  /** Looks for a text, minding case. */
  startsWith<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return call(OPERATORS.startsWith, this, other);
  }

  /** Looks for a text, minding case. */
  endsWith<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return call(OPERATORS.endsWith, this, other);
  }

  /** Matches SQL's `%` and `_`. */
  like<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return call(OPERATORS.like, this, other);
  }

  /** Matches a regular expression. */
  rlike<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean | null> {
    return call(OPERATORS.rlike, this, other);
  }

  /** As `equalTo`, but null equals null. */
  eqNullSafe<R extends string = never>(other: Operand<R>): Column<Reads | R, boolean> {
    return call(OPERATORS.eqNullSafe, this, other);
  }

  /** As the function of that name. */
  round(decimals?: number): Column<Reads, number | null> {
    return call(roundTo(wholeArgument('round', decimals ?? 0)), this);
  }

  /** As the function of that name. */
  not(): Column<Reads, boolean | null> {
    return call(OPERATORS.not, this);
  }

  /** Whether it is in the range, both ends included. */
  between<R extends string = never, S extends string = never>(
    low: Operand<R>,
    high: Operand<S>,
  ): Column<Reads | R | S, boolean | null> {
    return call(OPERATORS.between, this, low, high);
  }

  /** Whether it is one of the values. */
  isin(...values: (Value | readonly Value[])[]): Column<Reads, boolean | null> {
    const all = values.flat();
    return all.length === 0 ? new Column(literalNode(false)) : call(OPERATORS.isin, this, ...all);
  }

  /** As the function of that name. */
  isNull(): Column<Reads, boolean> {
    return call(OPERATORS.isNull, this);
  }

  /** As the function of that name. */
  isNotNull(): Column<Reads, boolean> {
    return call(OPERATORS.isNotNull, this);
  }

  /** As `substring`. */
  substr(start: number, length: number): Column<Reads, string | null> {
    return call(
      OPERATORS.substring,
      this,
      wholeArgument('substring', start),
      wholeArgument('substring', length, 0),
    );
  }

  /**
   * Converts to a column type, or `date`. A fraction is cut off, a time is its seconds since 1970, and a text that
   * is not of the type is an error.
   */
  cast<Name extends keyof typeof CAST_NAMES>(type: Name): Column<Reads, CastValue<Name> | null> {
    const to = choiceArgument('cast', type, CAST_NAMES);
    return call(to === 'date' ? TO_DATE : castTo(to), this);
  }

  /** Computes an aggregate or a window function over a window. */
  over<R extends string = never>(window: { readonly types?: { window: R } }): Column<Reads | R, T> {
    const { definition } = Object(window) as { definition?: WindowDefinition };
    if (!definition)
      throw wrongArgument('over', 'a window', window, "make one with Window.partitionBy('zone')");
    return new Column(overWindow(this.node, definition));
  }

  /** Names it, for select, groupBy or agg. */
  alias<Name extends string>(name: Name): Aliased<Name, Reads, T> {
    return new Aliased(textArgument('alias', 'a name', name) as Name, this.node);
  }

  /** Names it, for select, groupBy or agg. */
  as<Name extends string>(name: Name): Aliased<Name, Reads, T> {
    return this.alias(name);
  }

  /** As the function of that name. */
  asc(): SortKey<Reads> {
    return new SortKey(this.node, false, true);
  }

  /** As the function of that name. */
  desc(): SortKey<Reads> {
    return new SortKey(this.node, true, false);
  }

  /** Sorts with nulls at the other end. */
  ascNullsLast(): SortKey<Reads> {
    return new SortKey(this.node, false, false);
  }

  /** Sorts with nulls at the other end. */
  descNullsFirst(): SortKey<Reads> {
    return new SortKey(this.node, true, true);
  }

  /** @internal Or `col('a') > 5` would quietly be false, and `col('a') + 1` a text. */
  [Symbol.toPrimitive](): never {
    throw new GridlakeError("a column was used with one of JavaScript's operators, or in a text", {
      fix: "use its methods, as in col('cfe').gt(5) or col('cfe').plus(1)",
    });
  }
}

exactMethods(Column.prototype, ['isin']);
