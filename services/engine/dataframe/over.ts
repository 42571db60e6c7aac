import { GridlakeError } from '../../base/errors.js';
import { type ExpressionNode, isAggregate, type WindowDefinition } from './nodes.js';

/** A function, taken over a window instead of a group. */
export function overWindow(node: ExpressionNode, window: WindowDefinition): ExpressionNode {
  // An aggregate of the user's own is a udf of the gathered values.
  if (node.kind === 'udf' && node.args.length === 1 && isAggregate(node.args[0]!))
    return { ...node, args: [overWindow(node.args[0]!, window)] };
  if (node.kind !== 'call' || !node.operation.role) {
    throw new GridlakeError('over must come straight after an aggregate or a window function', {
      fix: "write avg('cfe').over(window).round(1), with the rest after it",
    });
  }
  const { partition, order, frame } = window;
  const { name, role } = node.operation;
  if (role === 'positional' && frame)
    throw new GridlakeError(`${name} takes a window without rowsBetween or rangeBetween`);
  const bounds = frame ? [frame.start, frame.end].filter(Number.isFinite) : [];
  if (order.length === 0 && (role === 'positional' || bounds.length > 0))
    throw new GridlakeError(`${name} needs an ordered window here`, { fix: 'add orderBy to the window' });
  if (frame?.unit === 'RANGE' && order.length > 1 && bounds.some((bound) => bound !== 0))
    throw new GridlakeError('rangeBetween needs a window ordered by one column');
  return {
    kind: 'window',
    args: [node, ...partition, ...order.map((key) => key.node)],
    directions: order.map(({ descending, nullsFirst }) => ({ descending, nullsFirst })),
    frame: order.length > 0 ? frame : undefined,
  };
}
