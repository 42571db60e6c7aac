import { baseType, type Schema } from '../../base/columns/schema.js';
import { baseOf } from '../../lake/datasets.js';
import { quoteName, quoteText } from './dialect.js';
import type { PartInput, SparkTask } from './executor/orders.js';
import { pipedColumns } from './executor/task-input.js';
import { toCellSql } from './wire.js';

/** Tasks whose input one query pipes to Node, by the key that their lines start with. */
export interface TaskGroup {
  tasks: Map<string, SparkTask & { name: string }>;
  cells: string[];
  from: string;
}

type NamedTask = SparkTask & { name: string };

const RECORDS_PER_SPARK_TASK = 20_000;
const ROWS_PER_SPARK_TASK = 1_500_000;
const LEAST_SPARK_TASKS = 8;
const FILE_COST = 2 ** 40;

export const cellsOf = (schema: Schema): string[] =>
  Object.entries(schema).map(([name, type]) => toCellSql(quoteName(name), baseType(type)));

function partGroup(input: PartInput): TaskGroup {
  const key = input.dataset === 'plants' ? quoteText(input.part) : 'country_code';
  return { tasks: new Map(), cells: [key, ...cellsOf(pipedColumns(input))], from: input.scan };
}

/** Spark's shuffle brings each task its blocks, in order, after a line that announces it. */
function blocksGroup(tasks: NamedTask[]): TaskGroup {
  const stored = tasks.flatMap(({ input }) => (input.kind === 'blocks' ? input.blocks : []));
  const wanted = tasks.flatMap(({ input }, task) =>
    (input.kind === 'blocks' ? input.blocks : []).flatMap(({ ref }, place) =>
      ref instanceof Uint8Array ? [] : [{ task, place, ...ref }],
    ),
  );
  const lines = [
    `SELECT id AS task, -1 AS place, CAST(NULL AS STRING) AS payload FROM range(0, ${tasks.length}, 1, 1)`,
  ];
  if (wanted.length > 0) {
    const tables = [...new Set(wanted.map(({ table }) => table))].map((table) => `SELECT * FROM ${table}`);
    const json = quoteText(JSON.stringify(wanted, ['task', 'place', 'id']));
    lines.push(`SELECT /*+ BROADCAST(wanted) */ task, place, payload FROM (${tables.join(' UNION ALL ')}) blocks
      JOIN (SELECT inline(from_json(${json}, 'ARRAY<STRUCT<task: BIGINT, place: INT, id: STRING>>'))) wanted USING (id)`);
  }
  // Each Spark task starts Node, so small shuffles share one. What the job itself split up stays apart.
  const records = stored.reduce((sum, block) => sum + block.records, 0);
  const spread =
    wanted.length === 0 ? tasks.length : Math.min(tasks.length, Math.ceil(records / RECORDS_PER_SPARK_TASK));
  return {
    tasks: new Map(tasks.map((task, index) => [String(index), task])),
    cells: ['task', 'payload'],
    from: `(SELECT /*+ REPARTITION(${spread}, task) */ * FROM (${lines.join(' UNION ALL ')}) lines SORT BY task, place) sorted`,
  };
}

export function groupTasks(tasks: NamedTask[]): TaskGroup[] {
  const groups: TaskGroup[] = [];
  for (const task of tasks) {
    const { input } = task;
    if (input.kind !== 'part') continue;
    // A union of an RDD with itself reads a part twice.
    let group = groups.find(({ from, tasks }) => from === input.scan && !tasks.has(baseOf(input.part)));
    if (!group) groups.push((group = partGroup(input)));
    group.tasks.set(baseOf(input.part), task);
  }
  const fromBlocks = tasks.filter(({ input }) => input.kind === 'blocks');
  return fromBlocks.length > 0 ? [...groups, blocksGroup(fromBlocks)] : groups;
}

/** A part is one partition, so Spark must not split its file. It packs whole files by their cost, which we set. */
export function wholeFileSettings(tasks: readonly SparkTask[]): Record<string, string> {
  const rows = tasks.flatMap(({ input }) => (input.kind === 'part' ? [input.rows] : []));
  const sparkTasks = Math.max(LEAST_SPARK_TASKS, rows.reduce((a, b) => a + b, 0) / ROWS_PER_SPARK_TASK);
  return {
    'spark.sql.files.openCostInBytes': String(FILE_COST),
    'spark.sql.files.maxPartitionBytes': String(
      Math.max(1, Math.round(rows.length / sparkTasks)) * FILE_COST,
    ),
    'spark.sql.files.minPartitionNum': '1',
  };
}
