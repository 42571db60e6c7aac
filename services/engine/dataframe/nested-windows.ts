import { GridlakeError } from '../../base/errors.js';
import { namesIn } from './frame.js';
import { aggregates, columnNode, type ExpressionNode, isAggregate, replaced } from './nodes.js';
import { freshName, type Named, type Plan } from './plan.js';

const isWindow = (node: ExpressionNode): boolean =>
  node.kind === 'window' || (node.kind === 'sql' && /\)\s*over\s*\(/i.test(node.pieces.join(' ')));

/**
 * Neither engine takes a window function inside another, inside an aggregate or in an order. Gives those as columns
 * for a step before this one, and the step as it then reads.
 */
export function splitAtWindows(step: Extract<Plan, { input: Plan }>): { inner: Named[]; outer: typeof step } {
  const inner: Named[] = [];
  function lifted(node: ExpressionNode): ExpressionNode | undefined {
    if (!isWindow(node)) return undefined;
    if (step.kind === 'aggregate' && aggregates(node)) {
      throw new GridlakeError('a window over aggregates was used inside another function of many rows', {
        fix: 'add it with withColumn after the agg',
      });
    }
    const name = freshName('window', [...step.input.columns, ...inner.map(([taken]) => taken)]);
    inner.push([name, node]);
    return columnNode(name);
  }
  const rewritten = (node: ExpressionNode): ExpressionNode =>
    replaced(node, (each) =>
      'args' in each && (isWindow(each) || isAggregate(each))
        ? { ...each, args: each.args.map((arg) => replaced(arg, lifted)) }
        : undefined,
    );
  if ('outputs' in step)
    return {
      inner,
      outer: { ...step, outputs: step.outputs.map(([name, node]) => [name, rewritten(node)]) },
    };
  if (!('order' in step)) return { inner, outer: step };
  const order = step.order.map((key) => ({ ...key, node: replaced(key.node, lifted) }));
  return { inner, outer: { ...step, order, columns: [...step.columns, ...namesIn(inner)] } };
}
