import type { Driver, Totals } from '../driver/driver.js';
import { notRepeatable } from '../driver/replay.js';
import { BLOCK_RECORDS, encodeBlock, inBlocks } from './blocks.js';
import { guardHeap } from './heap-guard.js';
import { byKey, hashKey } from './keys.js';
import type { Emit, Lineage, Sink } from './lineage.js';
import { checkPair, Enough, type Pair } from './pipes.js';

/** How a task leaves its records: as they come, split by the key or its hash, or sorted by the key. */
export type Output =
  { by: 'none' } | { by: 'hash' | 'turn'; buckets: number } | { by: 'ascending' | 'descending' };

/** One partition of one stage, as data that any thread or machine can be sent. */
export interface StageTask {
  /** The pipes that the records go through, first to last, each with the partition that it computes. */
  pipes: { id: number; label: string; partition: number; offset?: number; mayWrite?: boolean }[];
  output: Output;
}

export const mayWriteIn = (task: StageTask): boolean => task.pipes.some((pipe) => pipe.mayWrite);

export interface BlockInfo {
  bucket: number;
  records: number;
  /** The first and last key of a sorted block. */
  keys?: [unknown, unknown];
}

export type BlockWriter = (info: BlockInfo, block: Uint8Array) => void;

function sortedSink(ascending: boolean, write: BlockWriter): Sink<Pair<unknown, unknown>> {
  const pairs: Pair<unknown, unknown>[] = [];
  return {
    push(pair) {
      checkPair(pair);
      pairs.push(pair);
      guardHeap();
    },
    end() {
      for (const block of inBlocks(pairs.sort(byKey(ascending)))) {
        write(
          { bucket: 0, records: block.length, keys: [block[0]![0], block.at(-1)![0]] },
          encodeBlock(block),
        );
      }
    },
  };
}

function bucketSink(bucketOf: (record: never) => number, write: BlockWriter): Sink<never> {
  const buckets: unknown[][] = [];
  const flush = (records: unknown[], bucket: number): void => {
    if (records.length > 0) write({ bucket, records: records.length }, encodeBlock(records.splice(0)));
  };
  return {
    push(record) {
      const bucket = bucketOf(record);
      const records = (buckets[bucket] ??= []);
      if (records.push(record) === BLOCK_RECORDS) flush(records, bucket);
    },
    end: () => buckets.forEach(flush),
  };
}

function outputSink(output: Output, write: BlockWriter): Sink<never> {
  if (output.by === 'none') return bucketSink(() => 0, write);
  if (output.by === 'hash')
    return bucketSink((pair: Pair<unknown, unknown>) => hashKey(pair[0]) % output.buckets, write);
  if (output.by === 'turn')
    return bucketSink((pair: Pair<number, unknown>) => pair[0] % output.buckets, write);
  return sortedSink(output.by === 'ascending', write);
}

function unlessEnough(error: unknown): void {
  if (!(error instanceof Enough)) throw error;
}

/** Pushes what `read` gives through the task's pipes and into blocks. Returns what it added to accumulators. */
export async function runStageTask(
  driver: Driver,
  task: StageTask,
  read: (emit: Emit<unknown>) => Promise<void>,
  write: BlockWriter,
): Promise<Totals> {
  const totals = (driver.taskTotals = new Map<number, number>());
  driver.isSpent ||= mayWriteIn(task);
  try {
    const sinks = [outputSink(task.output, write)];
    for (const { id, label, partition, offset } of task.pipes.toReversed()) {
      const lineage = driver.registered[id] as Lineage | undefined;
      if (lineage?.kind !== 'pipe' || lineage.label !== label)
        throw notRepeatable(`it did not reach its ${label}`);
      sinks.unshift(lineage.pipe(sinks[0]!.push as Emit<unknown>, partition, offset));
    }
    try {
      await read(sinks[0]!.push as Emit<unknown>);
      for (const sink of sinks.slice(0, -1)) sink.end?.();
    } catch (error) {
      unlessEnough(error);
    }
    sinks.at(-1)!.end?.();
    return [...totals];
  } finally {
    driver.taskTotals = undefined;
  }
}
