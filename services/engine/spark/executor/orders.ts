import type { Batch } from '../../../base/columns/batch.js';
import type { Schema } from '../../../base/columns/schema.js';
import type { Dataset } from '../../../lake/datasets.js';
import type { JobLog, Totals } from '../../driver/driver.js';
import type { BlocksInput, PlannedTask } from '../../rdd/scheduler.js';
import type { BlockInfo } from '../../rdd/stage.js';
import type { RowFilter } from '../../../lake/scope.js';
import type { SessionProbe } from '../connect/client.js';

/** A block that the driver has, or one that is a row of a table cached on the cluster. */
export type BlockRef = Uint8Array | { table: string; id: string };

export interface PartInput {
  kind: 'part';
  /** The same for the parts that one scan reads. */
  scan: string;
  dataset: Dataset;
  part: string;
  rows: number;
  columns: readonly string[];
  filter: RowFilter;
  recent?: Batch;
  /** Some part of the scan has recent hours. */
  hasRecent: boolean;
}

export type SparkTask = PlannedTask<PartInput, BlockRef>;
export type SparkBlocks = BlocksInput<BlockRef>;

/** What Node does with the lines that Spark pipes to it. The first cell of a line is the key of its task. */
export type Orders =
  | { kind: 'tasks'; tasks: Map<string, SparkTask & { name: string }> }
  /** Turn rows into blocks, a task for each key. With no schema, a row is its one text. */
  | { kind: 'pack'; name: string; schema: Schema | undefined }
  /** Call the udf that is the `position`-th node of a plan, on the cells from `firstArgument` on. */
  | { kind: 'udf'; plan: number; position: number; firstArgument: number };

/** The file that goes with a query. The script's argument picks the orders. */
export interface Briefing {
  log: JobLog;
  orders: Orders[];
  /** The watchdog's file, which lies beside this one, and what it asks the server. */
  watchdog: { file: string; probe: SessionProbe };
}

/** The last line of a task. Its blocks are named `name.0`, `name.1` and so on. */
export type TaskReport = { name: string } & ({ blocks: BlockInfo[]; totals: Totals } | { failure: string });
