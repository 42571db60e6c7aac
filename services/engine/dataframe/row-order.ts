import { type Frame, kept, namesIn } from './frame.js';
import { rowNumber } from './functions/positional.js';
import { columnNode, type Direction, type ExpressionNode } from './nodes.js';
import { overWindow } from './over.js';
import { freshName, type Named, type Plan } from './plan.js';

// SQL forgets an order at the next step. So the keys of the last orderBy are carried along to the step that needs them.

interface Ordered {
  plan: Plan;
  keys: (Direction & { name: string })[];
}

/** The input whose order a step keeps. */
function orderedInput(plan: Plan): Plan | undefined {
  if (plan.kind === 'join') return plan.left;
  return 'input' in plan && plan.kind !== 'aggregate' && plan.kind !== 'top' ? plan.input : undefined;
}

/** The plan with a column for each key that its rows were last sorted by, if they still are in that order. */
function withSortKeys(frame: Frame, plan: Plan, taken: string[]): Ordered | undefined {
  const added: Named[] = [];
  function add(node: ExpressionNode): string {
    taken.push(freshName('order', taken));
    added.push([taken.at(-1)!, node]);
    return taken.at(-1)!;
  }
  taken.push(...plan.columns);
  if (plan.kind === 'sort') {
    const keys = plan.order.map(({ node, descending, nullsFirst }) => ({
      name: node.kind === 'column' ? node.name : add(node),
      descending,
      nullsFirst,
    }));
    const outputs = [...plan.columns.map(kept), ...added];
    const wider: Plan = { kind: 'project', input: plan, outputs, columns: namesIn(outputs) };
    return { plan: added.length > 0 ? frame.derive(wider).plan : plan, keys };
  }
  const input = orderedInput(plan);
  if (plan.kind === 'join') taken.push(...plan.right.columns);
  const before = input && withSortKeys(frame, input, taken);
  if (!before) return undefined;

  const keys = before.keys.map((key) => {
    if (plan.kind !== 'project') return key;
    const same = plan.outputs.find(([, node]) => node.kind === 'column' && node.name === key.name);
    return { ...key, name: same?.[0] ?? add(columnNode(key.name)) };
  });
  if (before.plan === input && added.length === 0) return { plan, keys };
  const step = {
    ...plan,
    [plan.kind === 'join' ? 'left' : 'input']: before.plan,
    ...(plan.kind === 'project' && { outputs: [...plan.outputs, ...added] }),
    columns: [...new Set([...plan.columns, ...keys.map(({ name }) => name)])],
  };
  return { plan: frame.derive(step).plan, keys };
}

export const isSorted = (plan: Plan): boolean => {
  const input = orderedInput(plan);
  return plan.kind === 'sort' || (input !== undefined && isSorted(input));
};

/** Adds the column `name`, which numbers each group's rows by the last orderBy, and equals by all their columns. */
export function numbered(frame: Frame, groups: readonly string[], name: string): Frame {
  const { columns } = frame.plan;
  const { plan, keys } = withSortKeys(frame, frame.plan, []) ?? { plan: frame.plan, keys: [] };
  const order = [...keys, ...columns.map((name) => ({ name, descending: false, nullsFirst: true }))];
  const place = overWindow(rowNumber().node, {
    partition: groups.map(columnNode),
    order: order.map((key) => ({ ...key, node: columnNode(key.name) })),
  });
  const outputs: Named[] = [...columns.map(kept), [name, place]];
  return frame.derive({ kind: 'project', input: plan, outputs, columns: namesIn(outputs) });
}
