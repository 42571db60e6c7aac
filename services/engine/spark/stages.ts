import { deserialize } from 'node:v8';
import type { Schema } from '../../base/columns/schema.js';
import { readWhole } from '../../lake/read-whole.js';
import { mapConcurrently } from '../../base/concurrency.js';
import { GridlakeError } from '../../base/errors.js';
import type { JobRun } from '../engine.js';
import { storedColumns } from '../job/datasets.js';
import type { Source } from '../rdd/lineage.js';
import type { Purpose, StageRunner, StoredBlock } from '../rdd/scheduler.js';
import { slices } from '../rdd/slices.js';
import { textFiles } from '../rdd/text-files.js';
import { partitionsOf } from '../session/job-inputs.js';
import { queryRows, schemaOf } from './arrow.js';
import type { CachedTables } from './cached-tables.js';
import { type SparkClient, uniqueName } from './connect/client.js';
import { SESSION_SETTINGS } from './dialect.js';
import type { BlockRef, PartInput, SparkBlocks, SparkTask, TaskReport } from './executor/orders.js';
import type { Executors } from './executors.js';
import type { SparkFrames } from './frames.js';
import { viewOfFiles, viewOfParts } from './scans.js';
import { cellsOf, groupTasks, wholeFileSettings } from './stage-sql.js';
import { decodeFailure } from './wire.js';

const DEFAULT_SLICES = 2;
const OUTPUTS = ['id', 'payload'];
// A row of a stage's table is a whole block.
const STAGE_SETTINGS = { ...SESSION_SETTINGS, 'spark.sql.inMemoryColumnarStorage.batchSize': '16' };

/**
 * Runs each RDD stage as one Spark query, which pipes its input through Node. The blocks that come out stay on the
 * cluster as a cached table, and only their sizes and key ranges come back.
 */
export class SparkStages implements StageRunner<PartInput, BlockRef> {
  constructor(
    private readonly client: SparkClient,
    private readonly job: JobRun,
    private readonly executors: Executors,
    private readonly tables: CachedTables,
    private readonly frames: SparkFrames,
  ) {}

  async inputsOf(source: Source): Promise<(PartInput | SparkBlocks)[]> {
    const { inputs } = this.job;
    switch (source.kind) {
      case 'values':
        return slices(source.values, source.slices ?? DEFAULT_SLICES);
      case 'result':
        return slices((await inputs.result(source.name, source.schema)).rows, DEFAULT_SLICES);
      case 'dataset': {
        const { dataset, columns } = source;
        const { files, filter } = await inputs.dataset(dataset);
        const scan = uniqueName('scan');
        // Spark may give a country's two files to two tasks, so the small one goes with the task's orders.
        const partitions = partitionsOf(files);
        const hasRecent = partitions.length < files.length;
        return mapConcurrently(partitions, 4, async ({ main: { part, rows }, recent: file }) => {
          const recent =
            file &&
            (await readWhole(await inputs.snapshot.localFile(file), storedColumns(columns, filter, true)));
          return { kind: 'part', scan, dataset, part, rows, recent, hasRecent, columns, filter };
        });
      }
      case 'text': {
        await inputs.file(source.path);
        const files = await textFiles(source.path);
        if (files.length === 0) return [];
        const lines = `SELECT value, input_file_name() AS file, input_file_block_start() AS start, monotonically_increasing_id() AS line
          FROM ${await this.textView(files)}`;
        return this.pack(
          `SELECT /*+ REPARTITION_BY_RANGE(${source.minPartitions}, file, start, line) */ * FROM (${lines}) lines SORT BY file, start, line`,
        );
      }
      case 'dataframe': {
        const sql = await this.frames.sqlOf(source.plan);
        return this.pack(sql, await schemaOf(this.client, sql));
      }
    }
  }

  async run(tasks: SparkTask[], purpose: Purpose): Promise<StoredBlock<BlockRef>[][]> {
    if (tasks.length === 0) return [];
    const stage = uniqueName('stage');
    const groups = groupTasks(tasks.map((task, index) => ({ ...task, name: `${stage}.${index}` })));
    await this.client.configure({ ...STAGE_SETTINGS, ...wholeFileSettings(tasks) });
    const throughNode = await this.executors.brief(
      groups.map((group) => ({ kind: 'tasks', tasks: group.tasks })),
    );
    const queries: string[] = [];
    for (const [index, { tasks, cells, from }] of groups.entries()) {
      const parts = [...tasks.values()].flatMap(({ input }) =>
        input.kind === 'part' ? [{ ...input, format: this.job.inputs.format }] : [],
      );
      const input = parts.length > 0 ? await viewOfParts(this.client, this.job.inputs.snapshot, parts) : from;
      queries.push(`(${throughNode(index, cells, input, OUTPUTS)})`);
    }
    const written = await this.execute(queries.join(' UNION ALL '), purpose);
    return tasks.map((_, index) => {
      const blocks = written.get(`${stage}.${index}`);
      if (blocks) return blocks;
      throw new GridlakeError('a task ended on Spark without reporting back', {
        fix: "see the executors' logs",
      });
    });
  }

  fetch(ref: BlockRef): Promise<Uint8Array> {
    return Promise.resolve(ref as Uint8Array);
  }

  release(refs: BlockRef[]): Promise<void> {
    return this.tables.release(refs.flatMap((ref) => (ref instanceof Uint8Array ? [] : [ref.table])));
  }

  private async textView(files: string[]): Promise<string> {
    await this.client.configure(STAGE_SETTINGS);
    return viewOfFiles(this.client, 'text', files);
  }

  /** Makes each of Spark's partitions of a query one of ours. */
  private async pack(sql: string, schema?: Schema): Promise<SparkBlocks[]> {
    await this.client.configure(STAGE_SETTINGS);
    const throughNode = await this.executors.brief([{ kind: 'pack', name: uniqueName('pack'), schema }]);
    const cells = ["format_string('%09d', spark_partition_id())", ...cellsOf(schema ?? { value: 'string' })];
    const written = await this.execute(throughNode(0, cells, `(${sql}) input`, OUTPUTS), 'both');
    return [...written.keys()].sort().map((name) => ({ kind: 'blocks', blocks: written.get(name)! }));
  }

  /** The blocks of each task, by its name. */
  private async execute(sql: string, purpose: Purpose): Promise<Map<string, StoredBlock<BlockRef>[]>> {
    const table =
      purpose === 'result'
        ? undefined
        : await this.tables.cache(sql, purpose === 'shuffle' ? 'both' : purpose);
    const rows = await queryRows(this.client, table ? `SELECT * FROM ${table} WHERE id IS NULL` : sql);
    const lines = rows.map(({ id, payload }) => ({ id, bytes: Buffer.from(payload as string, 'base64') }));
    const fetched = new Map(lines.map(({ id, bytes }) => [id, bytes]));
    const written = new Map<string, StoredBlock<BlockRef>[]>();
    for (const { bytes } of lines.filter(({ id }) => id === null)) {
      const report = deserialize(bytes) as TaskReport;
      if ('failure' in report) throw decodeFailure(report.failure);
      if (written.has(report.name)) throw new GridlakeError('Spark split a partition between two tasks');
      this.job.driver.addTaskTotals(report.totals);
      const refOf = (id: string): BlockRef => (table ? { table, id } : fetched.get(id)!);
      written.set(
        report.name,
        report.blocks.map((info, index) => ({ ...info, ref: refOf(`${report.name}.${index}`) })),
      );
    }
    return written;
  }
}
