import type { Row, Value } from '../../columns/schema.js';
import { GridlakeError } from '../../runtime/errors.js';
import { checkColumns, checkCount } from '../job/check-schema.js';
import { namedAggregates, pivoted, splitAtUdfs } from './aggregation.js';
import { exactMethods, wrongArgument } from './arguments.js';
import { count } from './functions/aggregates.js';
import { columnOf, type Input, orderingOf } from './inputs.js';
import type { ExpressionNode } from './nodes.js';
import { type Named, type Plan, RANK } from './plan.js';
import { kept } from './steps.js';

/** As much of a DataFrame as grouping needs. */
interface Frame {
  plan: Plan;
  derive(plan: Plan): Frame;
  collect(): Promise<unknown[]>;
}

const MOST_PIVOT_VALUES = 1000;

const namesIn = (outputs: Named[]): string[] => outputs.map(([name]) => name);

const project = (frame: Frame, outputs: Named[]): Frame =>
  frame.derive({ kind: 'project', input: frame.plan, outputs, columns: namesIn(outputs) });

function aggregate(frame: Frame, keys: string[], aggregates: Named[]): Frame {
  const split = splitAtUdfs(aggregates);
  const outputs = [...keys.map(kept), ...(split?.during ?? aggregates)];
  const groups = frame.derive({
    kind: 'aggregate',
    input: frame.plan,
    keys,
    outputs,
    columns: namesIn(outputs),
  });
  return split ? project(groups, [...keys.map(kept), ...split.after]) : groups;
}

async function valuesOf(frame: Frame, node: ExpressionNode): Promise<Value[]> {
  const all = aggregate(project(frame, [['value', node]]), ['value'], []);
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
  const keys = namesIn(by);
  const computed = by.filter(([name, node]) => node.kind !== 'column' || node.name !== name);
  const frame =
    computed.length === 0
      ? input
      : project(input, [...new Map([...input.plan.columns.map(kept), ...computed])]);
  checkColumns(keys, frame.plan.columns);

  const methods = {
    agg: (...given: unknown[]) => aggregate(frame, keys, namedAggregates(given, keys.length > 0)),
    count: () => aggregate(frame, keys, [['count', count().node]]),
    top(count: number, ...sorting: unknown[]) {
      checkCount(count, 0, 'the count of top');
      const columns = [...frame.plan.columns.filter((name) => name !== RANK), RANK];
      return frame.derive({
        kind: 'top',
        input: frame.plan,
        keys,
        order: orderingOf('top', sorting),
        count,
        columns,
      });
    },
    pivot(column: Input<string>, values?: readonly Value[]) {
      if (values !== undefined && !Array.isArray(values))
        throw wrongArgument('pivot', 'a list of values', values);
      const { node } = columnOf(column);
      function agg(...given: unknown[]): Frame | Promise<Frame> {
        const outputs = namedAggregates(given, false);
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
