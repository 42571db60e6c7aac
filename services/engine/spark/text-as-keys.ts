import { baseType, type Schema } from '../../base/columns/schema.js';
import { callNode, columnNode as column, type ExpressionNode } from '../dataframe/nodes.js';
import { AGGREGATES, OPERATORS } from '../dataframe/operators.js';
import type { Named, Plan, Step } from '../dataframe/plan.js';
import { JOB_DATASETS } from '../job/datasets.js';

type AggregateName = keyof typeof AGGREGATES;

const aggregate = (name: AggregateName, ...args: ExpressionNode[]): ExpressionNode =>
  callNode(AGGREGATES[name], ...args);

const isPlainAggregate = (node: ExpressionNode): boolean =>
  node.kind === 'call' &&
  Object.values(AGGREGATES).includes(node.operation) &&
  node.args.every((arg) => arg.kind === 'column');

function inTwoSteps(step: Step & { kind: 'aggregate' }, schema: Schema): Plan {
  const keys = new Set(step.keys);
  const partials: Named[] = [];
  const partial = (name: AggregateName, args: ExpressionNode[]): ExpressionNode => {
    partials.push([`partial_${partials.length}`, aggregate(name, ...args)]);
    return column(partials.at(-1)![0]);
  };

  const outputs: Named[] = [];
  for (const [output, node] of step.outputs) {
    if (node.kind !== 'column' && !isPlainAggregate(node)) return step;
    const [argument] = 'args' in node ? node.args : [];
    const isOfText = argument?.kind === 'column' && baseType(schema[argument.name]!) === 'string';
    let merged: ExpressionNode = node;
    if (node.kind === 'call') {
      const [name, args] = [node.operation.name as AggregateName, node.args];
      const isExtreme = name === 'min' || name === 'max';
      if (isExtreme && isOfText) keys.add(argument.name);
      else if (name !== 'avg') merged = aggregate(isExtreme ? name : 'sum', partial(name, args));
      else
        merged = callNode(
          OPERATORS.divide,
          aggregate('sum', partial('sum', args)),
          aggregate('sum', partial('count', args)),
        );
    }
    outputs.push([output, merged]);
  }
  if (keys.size === step.keys.length) return step;
  const first = [...[...keys].map((name): Named => [name, column(name)]), ...partials];
  return {
    ...step,
    outputs,
    input: { ...step, keys: [...keys], outputs: first, columns: first.map(([name]) => name) },
  };
}

/**
 * For the minimum or maximum of a text, Spark sorts every row instead of hashing. The hours have few distinct texts,
 * so they are grouped by the text too, and those few groups are then merged.
 */
export function textAsKeys(plan: Plan): Plan {
  if ('left' in plan) return { ...plan, left: textAsKeys(plan.left), right: textAsKeys(plan.right) };
  if (!('input' in plan) || plan.kind === 'cache') return plan;
  const { input } = plan;
  const isOfHours = input.kind === 'dataset' && input.dataset === 'electricity';
  if (plan.kind === 'aggregate' && plan.keys.length > 0 && isOfHours)
    return inTwoSteps(plan, JOB_DATASETS.electricity);
  return { ...plan, input: textAsKeys(input) };
}
