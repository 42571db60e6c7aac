import type { Row, Value } from '../../base/columns/schema.js';
import { GridlakeError } from '../../base/errors.js';
import { checkColumns, checkCount } from '../job/check-schema.js';
import { namedAggregates, onKeys, pivoted, splitAtUdfs } from './aggregation.js';
import { exactMethods, wrongArgument } from './arguments.js';
import { type Frame, kept, namesIn, project, widened } from './frame.js';
import { count } from './functions/aggregates.js';
import { columnOf, type Input, orderingOf } from './inputs.js';
import { callNode, columnNode, type ExpressionNode, replaced } from './nodes.js';
import { freshName, type Named, RANK } from './plan.js';
import { isSorted, numbered } from './row-order.js';

const MOST_PIVOT_VALUES = 1000;

/** A key's name in the outcome, and the column that holds it until then. */
type Key = readonly [name: string, column: string];

const keyOutput = ([name, column]: Key): Named => [name, columnNode(column)];

/** After an orderBy, `first` and `last` go by that order. */
function inRowOrder(frame: Frame, keys: string[], aggregates: Named[]): [Frame, Named[]] {
  if (!isSorted(frame.plan)) return [frame, aggregates];
  const place = freshName('place', frame.plan.columns);
  let isNeeded = false;
  function byPlace(node: ExpressionNode): ExpressionNode | undefined {
    if (node.kind === 'window') return node;
    if (node.kind !== 'call' || !node.operation.inOrder) return undefined;
    isNeeded = true;
    return callNode(node.operation.inOrder, ...node.args, columnNode(place));
  }
  const outputs = aggregates.map(([name, node]): Named => [name, replaced(node, byPlace)]);
  return [isNeeded ? numbered(frame, keys, place) : frame, outputs];
}

function aggregate(input: Frame, keys: Key[], given: Named[]): Frame {
  const columns = keys.map(([, column]) => column);
  const [frame, aggregates] = inRowOrder(input, columns, given);
  const split = splitAtUdfs(aggregates);
  const outputs = [...keys.map(keyOutput), ...(split?.during ?? aggregates)];
  const groups = frame.derive({
    kind: 'aggregate',
    input: frame.plan,
    keys: columns,
    outputs,
    columns: namesIn(outputs),
  });
  return split ? project(groups, [...keys.map(([name]) => kept(name)), ...split.after]) : groups;
}

async function valuesOf(frame: Frame, node: ExpressionNode): Promise<Value[]> {
  const all = aggregate(project(frame, [['value', node]]), [['value', 'value']], []);
  const sorted = all.derive({
    kind: 'sort',
    input: all.plan,
    order: orderingOf('pivot', ['value']),
    columns: ['value'],
  });
  const rows = await sorted
    .derive({ kind: 'limit', input: sorted.plan, count: MOST_PIVOT_VALUES + 1, columns: ['value'] })
    .collect();
  if (rows.length <= MOST_PIVOT_VALUES) return (rows as Row[]).map(({ value }) => value!);
  throw new GridlakeError(`the column to pivot has more than ${MOST_PIVOT_VALUES} values`, {
    fix: 'list those that you want',
  });
}

/** Says what to do where a DataFrame's method is called on the promise of one. */
function toBeAwaited(promise: Promise<Frame>, like: Frame): Promise<Frame> {
  const get = (): never => {
    throw new GridlakeError('a pivot without values has to look them up first', {
      fix: "list them, as in pivot('year', [2023, 2024]), or await the agg",
    });
  };
  for (const name of [...Object.getOwnPropertyNames(Object.getPrototypeOf(like)), 'plan'])
    if (name !== 'constructor') void Object.defineProperty(promise, name, { get });
  return promise;
}

/** The methods of GroupedData. */
export function grouped(input: Frame, by: Named[]): object {
  const { columns } = input.plan;
  const computed: Named[] = [];
  const keys = by.map(([name, node]): Key => {
    if (node.kind === 'column' && node.name === name) return [name, name];
    // An alias must not hide the column of that name from the aggregates.
    const isTaken = columns.some((column) => column.toLowerCase() === name.toLowerCase());
    computed.push([isTaken ? freshName('key', [...columns, ...namesIn(computed)]) : name, node]);
    return [name, computed.at(-1)![0]];
  });
  const frame = widened(input, computed);
  const keyColumns = keys.map(([, column]) => column);
  checkColumns(keyColumns, frame.plan.columns);
  const keyed = by.map(([name, node], index) => ({ name, node, column: keyColumns[index]! }));
  const aggregatesOf = (given: unknown[], isGrouped: boolean): Named[] =>
    namedAggregates(given, isGrouped).map(([name, node]) => [name, onKeys(node, keyed, frame.plan.columns)]);

  const methods = {
    agg: (...given: unknown[]) => aggregate(frame, keys, aggregatesOf(given, keys.length > 0)),
    count: () => aggregate(frame, keys, [['count', count().node]]),
    top(count: number, ...sorting: unknown[]) {
      checkCount(count, 0, 'the count of top');
      const ranked = frame.derive({
        kind: 'top',
        input: frame.plan,
        keys: keyColumns,
        order: orderingOf('top', sorting),
        count,
        columns: [...frame.plan.columns.filter((name) => name !== RANK), RANK],
      });
      if (keys.every(([name, column]) => name === column)) return ranked;
      const outputs = new Map([...columns.map(kept), ...keys.map(keyOutput)]);
      outputs.delete(RANK);
      return project(ranked, [...outputs, kept(RANK)]);
    },
    pivot(column: Input<string>, values?: readonly Value[]) {
      if (values !== undefined && !Array.isArray(values))
        throw wrongArgument('pivot', 'a list of values', values);
      const { node } = columnOf(column);
      function agg(...given: unknown[]): Frame | Promise<Frame> {
        const outputs = aggregatesOf(given, false);
        const spread = (found: readonly Value[]): Frame =>
          aggregate(frame, keys, pivoted(outputs, node, found));
        return values ? spread(values) : toBeAwaited(valuesOf(frame, node).then(spread), frame);
      }
      return { agg, count: () => agg({ count: count() }) };
    },
  };
  exactMethods(methods, ['agg', 'top']);
  return methods;
}
