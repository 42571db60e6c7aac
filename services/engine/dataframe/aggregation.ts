import type { Value } from '../../base/columns/schema.js';
import { GridlakeError } from '../../base/errors.js';
import { checkColumns } from '../job/check-schema.js';
import { isPlainObject, shown } from './arguments.js';
import { isSameExpression } from './expression-sql.js';
import { nodeOf } from './expression.js';
import { columnOf, type Input } from './inputs.js';
import { Aliased } from './keys.js';
import {
  aggregates,
  callNode,
  columnNode,
  type ExpressionNode,
  isAggregate,
  literalNode,
  replaced,
  walk,
} from './nodes.js';
import { AGGREGATES, caseOf, OPERATORS } from './operators.js';
import type { Named } from './plan.js';

const hasSqlText = (node: ExpressionNode): boolean => walk(node).some(({ kind }) => kind === 'sql');

/** What agg was given: an object of aggregates by name, or some with aliases. */
export function namedAggregates(given: readonly unknown[], isGrouped: boolean): Named[] {
  const outputs = given.flatMap((item): Named[] => {
    if (item instanceof Aliased) return [[item.name as string, item.node]];
    if (isPlainObject(item))
      return Object.entries(item).map(([name, input]) => [name, columnOf(input as Input<string>).node]);
    throw new GridlakeError(`agg was given ${shown(item)}`, {
      fix: "name aggregates, as in agg({ mean: avg('cfe') }) or agg(avg('cfe').alias('mean'))",
    });
  });
  if (isGrouped || outputs.some(([, node]) => aggregates(node) || hasSqlText(node))) return outputs;
  throw new GridlakeError('agg needs an aggregate', { fix: "write agg({ mean: avg('cfe') })" });
}

interface GroupKey {
  name: string;
  node: ExpressionNode;
  /** Where its value is. */
  column: string;
}

/** Outside its aggregates, an output of agg may read only the keys: by their names, or written out again. */
export function onKeys(output: ExpressionNode, keys: GroupKey[], columns: readonly string[]): ExpressionNode {
  function change(node: ExpressionNode): ExpressionNode | undefined {
    if (node.kind === 'literal' || node.kind === 'sql') return node;
    if (isAggregate(node)) {
      if (!('args' in node) || !node.args.some(aggregates)) return node;
      throw new GridlakeError('an aggregate was used inside another', {
        fix: 'take them in two steps of agg',
      });
    }
    if (node.kind === 'window') {
      const [called, ...rest] = node.args as [ExpressionNode & { kind: 'call' }, ...ExpressionNode[]];
      const each = (args: ExpressionNode[]): ExpressionNode[] => args.map((arg) => replaced(arg, change));
      return { ...node, args: [{ ...called, args: each(called.args) }, ...each(rest)] };
    }
    const key =
      keys.find((each) => isSameExpression(each.node, node)) ??
      keys.find(({ name }) => node.kind === 'column' && node.name === name);
    if (key) return columnNode(key.column);
    if (node.kind !== 'column') return undefined;
    checkColumns([node.name], columns);
    throw new GridlakeError(`agg was given the column ${shown(node.name)} outside an aggregate`, {
      fix: `group by it too, or write an aggregate such as max(${shown(node.name)})`,
    });
  }
  return replaced(output, change);
}

/** Each aggregate once for each value, over the rows that have it. As in Spark, a cell with no rows is null. */
export function pivoted(outputs: Named[], by: ExpressionNode, values: readonly Value[]): Named[] {
  if (outputs.some(([, node]) => !aggregates(node)))
    throw new GridlakeError('pivot needs aggregates such as avg, and cannot look into the text of an expr');
  return values.flatMap((value) => {
    const matches = callNode(OPERATORS.eqNullSafe, by, nodeOf(value));
    const only = (node: ExpressionNode): ExpressionNode => ({ kind: 'filtered', args: [node, matches] });
    const hasRows = callNode(OPERATORS.gt, only(callNode(AGGREGATES.count)), literalNode(0));
    const label = value instanceof Date ? value.toISOString() : String(value);
    return outputs.map(([name, node]): Named => [
      outputs.length === 1 ? label : `${label}_${name}`,
      callNode(
        caseOf(2),
        hasRows,
        replaced(node, (each) => (isAggregate(each) ? only(each) : undefined)),
      ),
    ]);
  });
}

/** On Spark a udf is a step of its own, so one around an aggregate has to come after the aggregation. */
export function splitAtUdfs(outputs: Named[]): { during: Named[]; after: Named[] } | undefined {
  const isAround = (node: ExpressionNode): boolean =>
    walk(node).some((each) => each.kind === 'udf' && aggregates(each));
  if (!outputs.some(([, node]) => isAround(node))) return undefined;
  const during: Named[] = [];
  function moved(node: ExpressionNode): ExpressionNode | undefined {
    if (node.kind === 'literal' || (isAround(node) && !isAggregate(node))) return undefined;
    during.push([`_aggregate_${during.length}`, node]);
    return columnNode(during.at(-1)![0]);
  }
  return { during, after: outputs.map(([name, node]) => [name, replaced(node, moved)]) };
}
