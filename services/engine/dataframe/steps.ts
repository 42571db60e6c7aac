import type { Value } from '../../base/columns/schema.js';
import { GridlakeError } from '../../base/errors.js';
import { checkColumns } from '../job/check-schema.js';
import { isPlainObject, shown, wrongArgument } from './arguments.js';
import { bind, converted, isNumeric, typeOfValue, type Types, typesOf } from './bind.js';
import { Column, nodeOf } from './expression.js';
import { kept } from './frame.js';
import { namesOf } from './inputs.js';
import { aggregates, callNode, columnNode, type ExpressionNode, heldAs, walk } from './nodes.js';
import { OPERATORS } from './operators.js';
import { type JoinType, type Named, namedColumns, type Plan } from './plan.js';

function bindRowByRow(node: ExpressionNode, types: Types): ExpressionNode {
  if (!aggregates(node)) return bind(node, types);
  throw new GridlakeError('an aggregate was used outside agg', {
    fix: 'put it in groupBy(…).agg({…}), or add .over(Window.partitionBy(…))',
  });
}

function bindCondition(node: ExpressionNode, types: Types): ExpressionNode {
  if (walk(node).some(({ kind }) => kind === 'window'))
    throw new GridlakeError('a window function was used in a condition', {
      fix: 'add it with withColumn first',
    });
  return converted('a condition', bindRowByRow(node, types), 'boolean', types);
}

/** The step with its expressions checked against its input. */
export function bindStep(plan: Plan): Plan {
  if (!('input' in plan)) return plan;
  const types = typesOf(plan.input);
  const bindOutput = plan.kind === 'aggregate' ? bind : bindRowByRow;
  if ('outputs' in plan)
    return { ...plan, outputs: plan.outputs.map(([name, node]) => [name, bindOutput(node, types)]) };
  if ('order' in plan)
    return { ...plan, order: plan.order.map((key) => ({ ...key, node: bindRowByRow(key.node, types) })) };
  return 'condition' in plan ? { ...plan, condition: bindCondition(plan.condition, types) } : plan;
}

// prettier-ignore
export const JOIN_NAMES = {
  inner: 'inner', cross: 'cross',
  left: 'left', leftouter: 'left', left_outer: 'left', right: 'right', rightouter: 'right', right_outer: 'right',
  full: 'full', outer: 'full', fullouter: 'full', full_outer: 'full',
  semi: 'semi', leftsemi: 'semi', left_semi: 'semi', anti: 'anti', leftanti: 'anti', left_anti: 'anti',
} as const satisfies Record<string, JoinType>;

export function joinStep(left: Plan, right: Plan, on: unknown, name: unknown): Plan {
  const folded = typeof name === 'string' ? name.toLowerCase() : '';
  if (!Object.hasOwn(JOIN_NAMES, folded)) {
    throw new GridlakeError(`there is no ${typeof name === 'string' ? `"${name}"` : shown(name)} join`, {
      fix: `use one of ${[...new Set(Object.values(JOIN_NAMES))].join(', ')}`,
    });
  }
  const condition = on instanceof Column && on.node.kind !== 'column' ? on.node : undefined;
  const keys = condition || on === undefined || on === null ? [] : namesOf([on]);
  let how: JoinType = JOIN_NAMES[folded as keyof typeof JOIN_NAMES];
  if (condition || keys.length > 0) how = how === 'cross' ? 'inner' : how;
  else if (how !== 'cross')
    throw new GridlakeError('join needs columns or a condition to join on', {
      fix: 'for every pair of rows, use crossJoin',
    });
  checkColumns(keys, left.columns);
  checkColumns(keys, right.columns);

  const onlyLeft = how === 'semi' || how === 'anti';
  const rest = [...left.columns, ...right.columns].filter((column) => !keys.includes(column));
  const used = onlyLeft ? namedColumns(condition ? [condition] : []) : rest;
  const clash = used.find((column) => rest.indexOf(column) !== rest.lastIndexOf(column));
  if (clash !== undefined) {
    throw new GridlakeError(`both sides of the join have a column '${clash}'`, {
      fix: `${keys.length > 0 ? 'join on it too, or ' : ''}use select or withColumnRenamed on one side first`,
    });
  }
  return {
    kind: 'join',
    left,
    right,
    keys,
    how,
    condition: condition && bindCondition(condition, new Map([...typesOf(left), ...typesOf(right)])),
    columns: onlyLeft
      ? [...keys, ...left.columns.filter((column) => !keys.includes(column))]
      : [...keys, ...rest],
  };
}

/** Every column, with nulls replaced: by name, or in the columns whose type the value has. */
export function filledColumns(plan: Plan, value: unknown, subset: unknown): Named[] {
  const types = typesOf(plan);
  const fits = (name: string, filler: Value): boolean => {
    const [type, given] = [heldAs(types.get(name)), typeOfValue(filler)];
    return type === given || (isNumeric(type) && isNumeric(given));
  };
  if (isPlainObject(value) && subset !== undefined)
    throw wrongArgument('fillna', 'no list after values by name', subset);
  const isNamed = isPlainObject(value) || subset !== undefined;
  const fillers = new Map(
    isPlainObject(value)
      ? Object.entries(value)
      : (isNamed ? namesOf([subset]) : plan.columns).map((name) => [name, value]),
  ) as Map<string, Value>;
  checkColumns(fillers.keys(), plan.columns);
  return plan.columns.map((name) => {
    if (!fillers.has(name)) return kept(name);
    const filler = fillers.get(name) as Value;
    const node = nodeOf(filler);
    if (node.kind !== 'literal' || filler === null) throw wrongArgument('fillna', 'a value', filler);
    const type = heldAs(types.get(name));
    if (type === undefined && !isNamed) {
      throw new GridlakeError(`fillna cannot tell the type of the column ${shown(name)}`, {
        fix: 'name the columns to fill, or cast this one',
      });
    }
    if (type === undefined || fits(name, filler) || (isNamed && type === 'timestamp'))
      return [name, callNode(OPERATORS.coalesce, columnNode(name), node)];
    if (isNamed) throw wrongArgument('fillna', `a value of type ${type} for ${shown(name)}`, filler);
    return kept(name);
  });
}
