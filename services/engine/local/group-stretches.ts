import type { Batch } from '../../columns/batch.js';
import { pickColumns, type Schema } from '../../columns/schema.js';
import { quoteName } from '../../duckdb/quote.js';
import { MEASURES } from '../../lake/datasets.js';
import { mapConcurrently } from '../../runtime/concurrency.js';
import { shareTasks } from '../../runtime/threads.js';
import type { ExpressionNode } from '../dataframe/nodes.js';
import type { Named, Step } from '../dataframe/plan.js';
import { JOB_DATASETS } from '../job/datasets.js';
import type { JobInputs } from '../session/job-inputs.js';

/** The columns that stay the same for many rows. */
const CONSTANTS = ['country_code', 'country', 'zone', 'zone_name', 'year', 'month'];

const OF_RUNS: Record<string, ((column: string) => string) | undefined> = {
  count: (column) => `CAST(coalesce(sum(count_${column}), 0) AS BIGINT)`,
  sum: (column) => `sum(sum_${column})`,
  avg: (column) => `sum(sum_${column}) / nullif(sum(count_${column}), 0)`,
  min: (column) => `min(min_${column})`,
  max: (column) => `max(max_${column})`,
};

/** The same value from the runs' totals, and the column that it needs. */
function overRuns(node: ExpressionNode): { sql: string; column?: string } | undefined {
  if (node.kind === 'column') return { sql: quoteName(node.name), column: node.name };
  if (node.kind !== 'call' || node.operation.role !== 'aggregate') return undefined;
  const [{ name }, [argument]] = [node.operation, node.args];
  if (name === 'count' && !argument) return { sql: OF_RUNS.count!('rows') };
  if (argument?.kind !== 'column' || !OF_RUNS[name]) return undefined;
  const column = argument.name;
  if (MEASURES.includes(column)) return { sql: OF_RUNS[name](column), column };
  const picks = (name === 'min' || name === 'max') && CONSTANTS.includes(column);
  return picks ? { sql: `${name}(${column})`, column } : undefined;
}

/**
 * Plain totals of many hours by place and month, which need no look-up for each row. Gives the totals of the runs and
 * the query over them, or undefined if the grouping is of another kind.
 */
export async function groupRuns(
  { input, keys }: Step & { kind: 'aggregate' },
  outputs: readonly Named[],
  inputs: JobInputs,
  leastRows: number,
  load: (schema: Schema, batches: Batch[]) => Promise<string>,
): Promise<string | undefined> {
  // DuckDB parses CSV, so those rows are best left where they are.
  if (input.kind !== 'dataset' || input.dataset !== 'electricity' || inputs.format === 'csv')
    return undefined;
  const parts = outputs.map(([, node]) => overRuns(node));
  if (parts.includes(undefined) || !keys.every((key) => CONSTANTS.includes(key))) return undefined;
  const { files, filter } = await inputs.dataset('electricity');
  if (files.reduce((sum, file) => sum + file.rows, 0) < leastRows) return undefined;

  const used = [...keys, ...parts.map((part) => part!.column)];
  const constants = CONSTANTS.filter((name) => used.includes(name));
  const measures = MEASURES.filter((name) => used.includes(name));
  const wanted = await mapConcurrently(files, 4, async (file) => ({
    file: await inputs.snapshot.localFile(file),
    constants,
    measures,
    filter,
  }));
  const { runsTask, TOTALS } = await import('./stretch-totals.js');
  const totals = measures.flatMap((name) => TOTALS.map((total) => `${total}_${name}`));
  const schema: Schema = {
    ...pickColumns(JOB_DATASETS.electricity, constants),
    ...Object.fromEntries(['count_rows', ...totals].map((name) => [name, 'double?'])),
  };
  const runs = await shareTasks(runsTask, wanted);
  const selected = outputs.map(([name], index) => `${parts[index]!.sql} AS ${quoteName(name)}`);
  const groups = keys.length > 0 ? ` GROUP BY ${keys.map(quoteName).join(', ')}` : '';
  return `SELECT ${selected.join(', ')} FROM (${await load(schema, runs)}) runs${groups}`;
}
