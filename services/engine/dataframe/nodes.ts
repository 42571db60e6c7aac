import type { BaseType, ColumnType, Value } from '../../base/columns/schema.js';

export interface UserFunction {
  parameters: readonly ColumnType[];
  returns: BaseType;
  call: (...values: Value[]) => Value | undefined;
}

/** A date is held as a timestamp at its midnight in UTC, and differs from one only as text. */
export type FrameType = BaseType | 'date';

/** Undefined where only the engine knows, as for the outcome of `expr`. */
export type KnownType = FrameType | undefined;

export const heldAs = <T extends KnownType>(type: T): Exclude<T, 'date'> | 'timestamp' =>
  type === 'date' ? 'timestamp' : (type as Exclude<T, 'date'>);

/** What an argument must be. Those that are `alike` are compared with, or stand in for, each other. */
export type Wanted = Exclude<BaseType, 'double'> | 'number' | 'alike' | 'any';

export interface SqlContext {
  spark: boolean;
  /** The arguments, and their types. */
  nodes: readonly ExpressionNode[];
  types: readonly KnownType[];
  /** The OVER or FILTER clause that follows each call of an aggregate. */
  clause: string;
}

/** A function or operator, with SQL that means the same on both engines. */
export interface Operation {
  name: string;
  /** The last holds for any further arguments. */
  takes: readonly Wanted[];
  /** `alike` is the common type of the arguments that are `alike` or `number`. */
  gives: FrameType | 'alike' | ((types: readonly KnownType[]) => KnownType);
  /** A `positional` function needs an ordered window. */
  role?: 'aggregate' | 'positional';
  /** For an aggregate that depends on the order of rows: the same, with each row's place as a last argument. */
  inOrder?: Operation;
  sql(args: string[], context: SqlContext): string;
}

export interface Direction {
  descending: boolean;
  nullsFirst: boolean;
}

export interface Ordering extends Direction {
  node: ExpressionNode;
}

export interface Frame {
  unit: 'ROWS' | 'RANGE';
  start: number;
  end: number;
}

export interface WindowDefinition {
  partition: ExpressionNode[];
  order: Ordering[];
  frame?: Frame;
}

export type ExpressionNode =
  | { kind: 'column'; name: string }
  | { kind: 'literal'; value: Value }
  /** A user's own SQL, with `args` between the pieces. */
  | { kind: 'sql'; pieces: readonly string[]; args: ExpressionNode[] }
  /** `types` are those of the arguments, once a DataFrame has said what they are. */
  | { kind: 'call'; operation: Operation; args: ExpressionNode[]; types?: KnownType[] }
  /** `args` are the function, the partition's keys, and one for each direction. */
  | { kind: 'window'; args: ExpressionNode[]; directions: Direction[]; frame?: Frame }
  /** `args` are an aggregate, and the condition on the rows that it takes. */
  | { kind: 'filtered'; args: ExpressionNode[] }
  | { kind: 'udf'; args: ExpressionNode[]; udf: UserFunction };

export const columnNode = (name: string): ExpressionNode => ({ kind: 'column', name });
export const literalNode = (value: Value): ExpressionNode => ({ kind: 'literal', value });
export const callNode = (operation: Operation, ...args: ExpressionNode[]): ExpressionNode => ({
  kind: 'call',
  operation,
  args,
});

export const operation = (
  name: string,
  takes: Operation['takes'],
  gives: Operation['gives'],
  sql: Operation['sql'] = (args, { clause }) => `${name}(${args.join(', ')})${clause}`,
): Operation => ({ name, takes, gives, sql });

export const walk = (node: ExpressionNode): ExpressionNode[] => [
  node,
  ...('args' in node ? node.args.flatMap(walk) : []),
];

/** Replaces the outermost nodes for which `change` gives another. */
export function replaced(
  node: ExpressionNode,
  change: (node: ExpressionNode) => ExpressionNode | undefined,
): ExpressionNode {
  return (
    change(node) ?? ('args' in node ? { ...node, args: node.args.map((arg) => replaced(arg, change)) } : node)
  );
}

export const isAggregate = (node: ExpressionNode): boolean =>
  node.kind === 'filtered' || (node.kind === 'call' && node.operation.role === 'aggregate');

/** Whether it makes one value of a group's rows. An aggregate over a window does not. */
export function aggregates(node: ExpressionNode): boolean {
  if (!('args' in node)) return false;
  if (node.kind !== 'window') return isAggregate(node) || node.args.some(aggregates);
  const [called, ...keys] = node.args;
  return [...('args' in called! ? called.args : []), ...keys].some(aggregates);
}
