import type { Value } from '../../../base/columns/schema.js';
import { GridlakeError } from '../../../base/errors.js';
import { exact, exactMethods, textArgument } from '../arguments.js';
import { call, Column, nodeOf, type Operand, type TypeOfColumn } from '../expression.js';
import { columnOf, type Input, type NamesIn, ofOne, someColumns, type TypeIn } from '../inputs.js';
import type { SortKey } from '../keys.js';
import { callNode, columnNode, type ExpressionNode, operation } from '../nodes.js';
import { caseOf, OPERATORS } from '../operators.js';
import { checkNotInQuotes, checkUserSql } from '../user-sql.js';

type ReadsOf<O> = O extends Column<infer Reads, unknown> ? Reads : never;
type TypeOf<O> = O extends Column<string, infer T> ? T : Widened<O>;
type Widened<V> = V extends string ? string : V extends number ? number : V extends boolean ? boolean : V;
type WithoutNull<T> =
  T extends TypeOfColumn<infer Name, boolean> ? TypeOfColumn<Name, true> : Exclude<T, null>;

/** The column of that name. */
export const col = exact(
  'col',
  <Name extends string>(name: Name): Column<Name, TypeOfColumn<Name>> =>
    new Column(columnNode(textArgument('col', "a column's name", name))),
);

/** A constant. */
export const lit = exact(
  'lit',
  <V extends Value>(value: V): Column<never, Widened<V>> => new Column(nodeOf(value)),
);

/** Sorts upwards, nulls first. */
export const asc = exact('asc', <Reads extends string>(input: Input<Reads>): SortKey<Reads> =>
  columnOf(input).asc(),
);
/** Sorts downwards, nulls last. */
export const desc = exact('desc', <Reads extends string>(input: Input<Reads>): SortKey<Reads> =>
  columnOf(input).desc(),
);
/** The opposite of a condition. */
export const not = ofOne<boolean | null>(OPERATORS.not);
/** Whether the value is missing. */
export const isNull = ofOne<boolean>(OPERATORS.isNull);
/** Whether there is a value. */
export const isNotNull = ofOne<boolean>(OPERATORS.isNotNull);

// With a type argument given, TypeScript infers no others, and the operands' columns then go unchecked.
type AnyOperands = (Value | Pick<Column<string, unknown>, 'isNull'>)[];

/** The engine's own SQL, as a tagged template. What is interpolated is quoted, never pasted. */
export function expr<T extends Value = Value, const Operands extends AnyOperands = AnyOperands>(
  pieces: TemplateStringsArray,
  ...operands: Operands
): Column<ReadsOf<Operands[number]>, T> {
  if (!Array.isArray((pieces as Partial<TemplateStringsArray> | undefined)?.raw)) {
    throw new GridlakeError('expr takes a template, so that values are never pasted into SQL', {
      fix: 'write expr`cfe > ${limit}`, without parentheses',
    });
  }
  const args = (operands as Operand<string>[]).map(nodeOf);
  checkNotInQuotes(pieces.raw);
  checkUserSql(pieces.raw.join(' ? '), args);
  return new Column({ kind: 'sql', pieces: pieces.raw, args });
}

const caseNode = (args: ExpressionNode[]): ExpressionNode => callNode(caseOf(args.length), ...args);

/** What `when` gives: a column that is null in the rows that no branch takes. */
export class Case<Reads extends string, T> extends Column<Reads, T | null> {
  /** @internal */
  constructor(private readonly branches: ExpressionNode[]) {
    super(caseNode(branches));
  }

  /** Adds a branch. */
  when<R extends string, V extends Operand<string>>(
    condition: Column<R, unknown>,
    value: V,
  ): Case<NoInfer<Reads | R | ReadsOf<V>>, NoInfer<T | TypeOf<V>>> {
    return new Case([...this.branches, columnOf(condition).node, nodeOf(value)]);
  }

  /** The value of the remaining rows. */
  otherwise<V extends Operand<string>>(
    value: V,
  ): Column<NoInfer<Reads | ReadsOf<V>>, NoInfer<T | TypeOf<V>>> {
    return new Column(caseNode([...this.branches, nodeOf(value)]));
  }
}

exactMethods(Case.prototype);

for (const name of ['when', 'otherwise']) {
  Object.defineProperty(Column.prototype, name, {
    value() {
      throw new GridlakeError(`${name} must come straight after a when that has no otherwise yet`);
    },
  });
}

/** `value` where the condition holds. The other rows are null, unless `when` or `otherwise` follows. */
export const when = exact(
  'when',
  <Reads extends string, V extends Operand<string>>(
    condition: Column<Reads, unknown>,
    value: V,
  ): Case<NoInfer<Reads | ReadsOf<V>>, NoInfer<TypeOf<V>>> =>
    new Case([columnOf(condition).node, nodeOf(value)]),
);

/** The first that is not null. */
export function coalesce<const First extends Operand<string>[], const Last extends Operand<string>>(
  ...operands: [...First, Last]
): Column<
  NamesIn<First[number] | Last>,
  WithoutNull<Widened<TypeIn<First[number]>>> | Widened<TypeIn<Last>>
> {
  return call(OPERATORS.coalesce, ...someColumns('coalesce', operands));
}

const extreme =
  (name: string) =>
  <const All extends [Operand<string>, Operand<string>, ...Operand<string>[]]>(
    ...operands: All
  ): Column<NamesIn<All[number]>, TypeIn<All[number]>> => {
    if (operands.length < 2) throw new GridlakeError(`${name} needs at least two columns`);
    return call(operation(name, ['alike'], 'alike'), ...someColumns(name, operands));
  };

/** The highest of several columns, skipping nulls. */
export const greatest = extreme('greatest');
/** The lowest of several columns, skipping nulls. */
export const least = extreme('least');
