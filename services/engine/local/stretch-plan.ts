// Decides whether a grouping can be made from the totals of runs, and writes its SQL. --explain asks here too.
import { quoteName } from '../../duckdb/quote.js';
import { MEASURES } from '../../lake/datasets.js';
import { HOUR_MS } from '../../base/durations.js';
import { expressionSql } from '../dataframe/expression-sql.js';
import type { ExpressionNode } from '../dataframe/nodes.js';
import { type Named, namedColumns, type Plan, type Step } from '../dataframe/plan.js';
import type { JobInputs } from '../session/job-inputs.js';
import type { DatasetFiles } from '../../lake/scope.js';
import { DUCKDB } from './dialect.js';

export interface TotalsPlan extends DatasetFiles {
  constants: string[];
  measures: string[];
  /** What is worked out of each measure. */
  totals: string[];
  /** The times at which a filter's answer can change, in order. No run goes across one. */
  cuts: number[];
  /** The conditions that need only `zone` and `country_code`, and so can rule a whole file out. */
  ofPlace: string[];
  /** The grouping, over a table of the totals. */
  sql(totals: string): string;
}

/** The columns that stay the same for many rows. */
const CONSTANTS = ['country_code', 'country', 'zone', 'zone_name', 'year', 'month'];
const PLACE = ['country_code', 'zone'];
const COMPARISONS = ['equalTo', 'eqNullSafe', 'notEqual', 'lt', 'leq', 'gt', 'geq', 'between', 'isin'];
/** With more, the runs would be too short to pay. */
const MOST_CUTS = 200;

const OF_RUNS: Record<string, ((column: string) => string) | undefined> = {
  count: (column) => `CAST(coalesce(sum(count_${column}), 0) AS BIGINT)`,
  sum: (column) => `sum(sum_${column})`,
  avg: (column) => `sum(sum_${column}) / nullif(sum(count_${column}), 0)`,
  min: (column) => `min(min_${column})`,
  max: (column) => `max(max_${column})`,
};

/** The same value from the runs' totals, and the column that it needs. */
function overRuns(node: ExpressionNode): { sql: string; column?: string; isExtreme?: boolean } | undefined {
  if (node.kind === 'column') return { sql: quoteName(node.name), column: node.name };
  if (node.kind !== 'call' || node.operation.role !== 'aggregate') return undefined;
  const [{ name }, [argument]] = [node.operation, node.args];
  if (name === 'count' && !argument) return { sql: OF_RUNS.count!('rows') };
  if (argument?.kind !== 'column' || !OF_RUNS[name]) return undefined;
  const column = argument.name;
  const isExtreme = name === 'min' || name === 'max';
  if (MEASURES.includes(column)) return { sql: OF_RUNS[name](column), column, isExtreme };
  return isExtreme && CONSTANTS.includes(column) ? { sql: `${name}(${column})`, column } : undefined;
}

/** Between these times, an expression has one value for all the hours of a run. Undefined if there are no such. */
function cutsOf(node: ExpressionNode): number[] | undefined {
  if (node.kind === 'literal') return [];
  if (node.kind === 'column') return [...PLACE, 'year', 'month'].includes(node.name) ? [] : undefined;
  // A user's SQL or function need not give the same answer twice.
  if (node.kind !== 'call') return undefined;
  const others = node.args.filter((arg) => arg.kind !== 'column' || arg.name !== 'datetime');
  const times = others.flatMap((arg) =>
    arg.kind === 'literal' && arg.value instanceof Date ? +arg.value : [],
  );
  if (COMPARISONS.includes(node.operation.name) && times.length === others.length)
    return times.flatMap((time) => [time, time + 1]);
  return allCuts(node.args);
}

function allCuts(nodes: ExpressionNode[]): number[] | undefined {
  const cuts = nodes.map(cutsOf);
  return cuts.every((each) => each !== undefined) ? cuts.flat() : undefined;
}

const termsOf = (node: ExpressionNode): ExpressionNode[] =>
  node.kind === 'call' && node.operation.name === 'and' ? node.args.flatMap(termsOf) : [node];

/** What a row of `electricity` must meet to be in the plan. Undefined if the plan does more than filter. */
function conditionsOf(plan: Plan): ExpressionNode[] | undefined {
  if (plan.kind === 'filter') return conditionsOf(plan.input)?.concat(termsOf(plan.condition));
  return plan.kind === 'dataset' && plan.dataset === 'electricity' ? [] : undefined;
}

/**
 * Plain totals of many hours by place and month need no look-up for each row. Nor do filters on zone and time, which
 * the engine applies to each run's first hour. Undefined if the grouping is of another kind.
 */
export async function planTotals(
  { input, keys }: Step & { kind: 'aggregate' },
  outputs: readonly Named[],
  inputs: JobInputs,
  leastRows: number,
): Promise<TotalsPlan | undefined> {
  const conditions = conditionsOf(input);
  const cuts = conditions && allCuts(conditions);
  // DuckDB parses CSV, so those rows are best left where they are.
  if (!cuts || cuts.length > MOST_CUTS || inputs.format === 'csv') return undefined;
  const parts = outputs.map(([, node]) => overRuns(node));
  if (parts.includes(undefined) || !keys.every((key) => CONSTANTS.includes(key))) return undefined;
  const { files, filter } = await inputs.dataset('electricity');
  // DuckDB skips the rest of a file, where only some of its zones are wanted.
  const wanted = files
    .flatMap(({ part }) => inputs.snapshot.manifest.parts.electricity[part]!.zones)
    .filter(({ zone }) => filter.only?.values.includes(zone) ?? true);
  if (wanted.reduce((sum, { first, last }) => sum + (last - first) / HOUR_MS + 1, 0) < leastRows)
    return undefined;

  const used = [...keys, ...parts.map((part) => part!.column), ...namedColumns(conditions)];
  const sqlOf = (nodes: ExpressionNode[]): string[] => nodes.map((node) => expressionSql(node, DUCKDB));
  const selected = outputs.map(([name], index) => `${parts[index]!.sql} AS ${quoteName(name)}`);
  const where = conditions.length > 0 ? ` WHERE ${sqlOf(conditions).join(' AND ')}` : '';
  const groups = keys.length > 0 ? ` GROUP BY ${keys.map(quoteName).join(', ')}` : '';
  return {
    files,
    filter,
    constants: [...CONSTANTS, 'datetime'].filter((name) => used.includes(name)),
    measures: MEASURES.filter((name) => used.includes(name)),
    totals: ['count', 'sum', ...(parts.some((part) => part!.isExtreme) ? ['min', 'max'] : [])],
    cuts: [...new Set(cuts)].sort((a, b) => a - b),
    ofPlace: sqlOf(conditions.filter((node) => namedColumns([node]).every((name) => PLACE.includes(name)))),
    sql: (totals) => `SELECT ${selected.join(', ')} FROM ${totals}${where}${groups}`,
  };
}
