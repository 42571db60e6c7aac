import { baseType, type BaseType, type Schema, type Value } from '../../base/columns/schema.js';
import { DAY_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { checkColumns } from '../job/check-schema.js';
import { JOB_DATASETS } from '../job/datasets.js';
import { shown } from './arguments.js';
import { castTo, TO_DATE } from './cast.js';
import {
  type ExpressionNode,
  heldAs,
  type KnownType,
  literalNode,
  type Operation,
  type Wanted,
} from './nodes.js';
import { type Plan, RANK } from './plan.js';
import { parseTime, refuseOffset } from './time-literal.js';

export type Types = ReadonlyMap<string, KnownType>;

const isNull = (node: ExpressionNode): boolean => node.kind === 'literal' && node.value === null;
const textIn = (node: ExpressionNode): string | undefined =>
  node.kind === 'literal' && typeof node.value === 'string' ? node.value : undefined;
export const isNumeric = (type: KnownType): boolean => type === 'int' || type === 'double';
const wantedAt = ({ takes }: Operation, index: number): Wanted => takes[index] ?? takes.at(-1)!;

export function typeOfValue(value: Value): KnownType {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? 'int' : 'double';
  return value === null ? undefined : value instanceof Date ? 'timestamp' : (typeof value as BaseType);
}

export function common(types: KnownType[]): KnownType {
  if (types.every((type) => type === types[0])) return types[0];
  if (types.every(isNumeric)) return 'double';
  return types.every((type) => heldAs(type) === 'timestamp') ? 'timestamp' : undefined;
}

/** The type of an expression that has been bound. */
export function typeOf(node: ExpressionNode, types: Types): KnownType {
  if (node.kind === 'column') return types.get(node.name);
  if (node.kind === 'literal') return typeOfValue(node.value);
  if (node.kind === 'udf') return node.udf.returns;
  if (node.kind === 'sql') return undefined;
  if (node.kind !== 'call') return typeOf(node.args[0]!, types);
  const { operation, args } = node;
  if (typeof operation.gives === 'function') return operation.gives(node.types ?? []);
  if (operation.gives !== 'alike') return operation.gives;
  const counts = (index: number): boolean =>
    ['alike', 'number'].includes(wantedAt(operation, index)) && !isNull(args[index]!);
  return common((node.types ?? []).filter((_, index) => counts(index)));
}

function findTypes(plan: Plan): Types {
  const ofSchema = (schema: Schema): Types =>
    new Map(Object.entries(schema).map(([name, type]) => [name, baseType(type)]));
  if (plan.kind === 'file')
    return new Map([...ofSchema(plan.schema), ...plan.dates.map((name) => [name, 'date'] as const)]);
  if ('schema' in plan) return ofSchema(plan.schema);
  if (plan.kind === 'dataset') return ofSchema(JOB_DATASETS[plan.dataset]);
  if ('outputs' in plan)
    return new Map(plan.outputs.map(([name, node]) => [name, typeOf(node, typesOf(plan.input))]));
  if (plan.kind === 'top') return new Map([...typesOf(plan.input), [RANK, 'int']]);
  if ('input' in plan) return typesOf(plan.input);
  if (!('left' in plan)) return new Map(plan.columns.map((name, index) => [name, plan.types?.[index]]));
  const onlyLeft = plan.kind === 'join' && ['semi', 'anti'].includes(plan.how);
  const sides = (onlyLeft ? [plan.left] : [plan.left, plan.right]).map(typesOf);
  return new Map(
    plan.columns.map((name) => [
      name,
      common(sides.filter((side) => side.has(name)).map((side) => side.get(name))),
    ]),
  );
}

const known = new WeakMap<Plan, Types>();

export function typesOf(plan: Plan): Types {
  if (!known.has(plan)) known.set(plan, findTypes(plan));
  return known.get(plan)!;
}

/** The argument as the type that is wanted, where Spark too would convert it. */
export function converted(owner: string, node: ExpressionNode, wanted: Wanted, types: Types): ExpressionNode {
  const type = typeOf(node, types);
  const cast = (to: BaseType): ExpressionNode => ({
    kind: 'call',
    operation: castTo(to),
    args: [node],
    types: [type],
  });
  if (wanted === 'any' || wanted === 'alike') return node;
  if (isNull(node)) return cast(wanted === 'number' ? 'int' : wanted);
  if (type === undefined || heldAs(type) === wanted || (wanted === 'number' && isNumeric(type))) return node;
  if (wanted === 'string') return cast('string');
  const text = textIn(node);
  if (wanted === 'timestamp' && type === 'string')
    return text === undefined ? cast('timestamp') : literalNode(parseTime(text));
  if (wanted === 'number' && type === 'boolean') return cast('int');
  if (wanted === 'number' && text?.trim() && Number.isFinite(Number(text))) return literalNode(Number(text));
  const subject =
    node.kind === 'column'
      ? `the column ${shown(node.name)}`
      : node.kind === 'literal'
        ? shown(node.value)
        : 'its argument';
  throw new GridlakeError(
    `${owner} needs ${wanted === 'int' ? 'an' : 'a'} ${wanted}, and ${subject} is of type ${type}`,
    {
      fix:
        text !== undefined
          ? `if that is a column, write col(${shown(text)})`
          : heldAs(type) === 'timestamp'
            ? 'unixTimestamp gives its seconds'
            : 'convert it with cast, or compare it with something',
    },
  );
}

/** Text beside a time or a number is read as one by us, since DuckDB would drop an offset or round a fraction. */
function madeAlike(operation: Operation, args: ExpressionNode[], types: Types): ExpressionNode[] {
  const isAlike = (node: ExpressionNode, index: number): boolean =>
    wantedAt(operation, index) === 'alike' && !isNull(node);
  const found = args.filter(isAlike).map((node) => typeOf(node, types));
  return args.map((node, index) => {
    if (!isAlike(node, index)) return node;
    if (found.map(heldAs).includes('timestamp')) {
      const time = converted(operation.name, node, 'timestamp', types);
      const isDate = found.includes('date') && time.kind === 'literal' && Number(time.value) % DAY_MS === 0;
      return isDate ? { kind: 'call', operation: TO_DATE, args: [time], types: ['timestamp'] } : time;
    }
    const number = node.kind === 'literal' && typeof node.value === 'number' ? node.value : 0;
    if (found.includes('string') && Math.abs(number) > Number.MAX_SAFE_INTEGER) {
      throw new GridlakeError(
        `${operation.name} was given a number beyond 2^53, which has lost its last digits`,
        {
          fix: 'write it as a text, between quotes',
        },
      );
    }
    const text = textIn(node);
    if (text !== undefined && found.includes(undefined)) refuseOffset(text);
    return text !== undefined && found.some(isNumeric)
      ? converted(operation.name, node, 'number', types)
      : node;
  });
}

function checkRange({ args, frame }: ExpressionNode & { kind: 'window' }, types: Types): void {
  if (
    frame?.unit !== 'RANGE' ||
    ![frame.start, frame.end].some((bound) => bound !== 0 && Number.isFinite(bound))
  )
    return;
  const type = typeOf(args.at(-1)!, types);
  if (type === undefined || isNumeric(type)) return;
  throw new GridlakeError(`rangeBetween needs a window ordered by a number, not by a ${type}`, {
    fix: "order by unixTimestamp('datetime'), and give the range in seconds",
  });
}

/** Checks an expression against the columns that it is used on, and converts its arguments to the types needed. */
export function bind(node: ExpressionNode, types: Types, isOverWindow = false): ExpressionNode {
  if (node.kind === 'column') checkColumns([node.name], [...types.keys()]);
  if (!('args' in node)) return node;
  const bound = node.args.map((arg, index) => bind(arg, types, node.kind === 'window' && index === 0));
  if (node.kind === 'window') checkRange({ ...node, args: bound }, types);
  if (node.kind === 'udf') {
    const args = bound.map((arg, index) => {
      const type = baseType(node.udf.parameters[index]!);
      // The engine reads a text as the number or boolean. A fraction for an int is refused at the call.
      if (typeOf(arg, types) === 'string' && type !== 'timestamp') return arg;
      return converted('a udf', arg, type === 'int' || type === 'double' ? 'number' : type, types);
    });
    return { ...node, args };
  }
  if (node.kind !== 'call') return { ...node, args: bound };
  const { operation } = node;
  if (operation.role === 'positional' && !isOverWindow) {
    throw new GridlakeError(`${operation.name} needs a window`, {
      fix: "add .over(Window.partitionBy('zone').orderBy('datetime'))",
    });
  }
  const args = madeAlike(operation, bound, types).map((arg, index) =>
    converted(operation.name, arg, wantedAt(operation, index), types),
  );
  return { ...node, args, types: args.map((arg) => typeOf(arg, types)) };
}
