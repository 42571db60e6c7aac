import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Task } from '../../base/threads.js';
import type { Driver, JobLog, Totals } from '../driver/driver.js';
import type { MainDriver } from '../driver/main-driver.js';
import { replay, replayBeside } from '../driver/replay.js';
import { blamingJob } from '../job/blame.js';
import { copyOfJob, isUsersModule } from '../job/copy.js';
import { importJob } from '../job/import.js';
import type { PlannedTask, StoredBlock } from '../rdd/scheduler.js';
import { mayWriteIn, runStageTask } from '../rdd/stage.js';
import { type BlockRef, readInput, type SourceInput } from './task-input.js';

export interface LocalTask extends PlannedTask<SourceInput, BlockRef> {
  /** Blocks beyond this many bytes go to files in `scratch`. */
  memoryBytes: number;
  scratch: string;
}

export interface TaskOutput {
  blocks: StoredBlock<BlockRef>[];
  bytes: number;
  totals: Totals;
}

async function runLocalTask(driver: Driver, task: LocalTask): Promise<TaskOutput> {
  const blocks: StoredBlock<BlockRef>[] = [];
  let bytes = 0;
  const totals = await runStageTask(
    driver,
    task,
    (emit) => readInput(task.input, emit),
    (info, block) => {
      bytes += block.length;
      const ref = bytes > task.memoryBytes ? join(task.scratch, randomUUID()) : block;
      if (typeof ref === 'string') writeFileSync(ref, block);
      blocks.push({ ...info, ref });
    },
  );
  return { blocks, bytes, totals };
}

/** A task that may change what it captures gets a copy of the job, as it would on a worker. */
export async function runInline(driver: MainDriver, task: LocalTask): Promise<TaskOutput> {
  if (!mayWriteIn(task)) return runLocalTask(driver, task);
  const log = driver.currentLog();
  return runLocalTask(await replayBeside(log, () => copyOfJob(log.module)), task);
}

export const workerTask: Task<{ log: JobLog; task: LocalTask }, TaskOutput> = {
  module: import.meta.url,
  name: 'workerTask',
  run({ log, task }) {
    const load = isUsersModule(log.module) ? copyOfJob : importJob;
    return blamingJob(async () => runLocalTask(await replay(log, () => load(log.module)), task));
  },
};
