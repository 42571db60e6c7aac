import { rm } from 'node:fs/promises';
import { getHeapStatistics } from 'node:v8';
import { mapConcurrently } from '../../base/concurrency.js';
import { outOfMemory, runTasks, threadCount } from '../../base/threads.js';
import type { MainDriver } from '../driver/main-driver.js';
import { requireHeap } from '../rdd/heap-guard.js';
import type { Source } from '../rdd/lineage.js';
import type { PlannedTask, Purpose, StageRunner, StoredBlock } from '../rdd/scheduler.js';
import { slices } from '../rdd/slices.js';
import { type JobInputs, partitionsOf } from '../session/job-inputs.js';
import type { LocalFrames } from './frames.js';
import type { LocalSettings } from './settings.js';
import { type BlockRef, estimateRows, loadBlock, type SourceInput, type TaskInput } from './task-input.js';
import { runInline, type TaskOutput, workerTask } from './task.js';
import { textSplits } from './text-splits.js';

/** How many bytes of a stage's blocks stay in memory before the rest go to disk. */
const MEMORY_BYTES: Record<Purpose, number> = {
  result: 32 * 2 ** 20,
  shuffle: 32 * 2 ** 20,
  memory: getHeapStatistics().heap_size_limit,
  both: 128 * 2 ** 20,
  disk: 0,
};

/** Few rows can still be much work. A stage that has taken this long on the main thread moves to workers. */
const INLINE_MS = 400;
const FRAME_PARTITION_ROWS = 245_760;

/** Runs RDD stages on this machine's threads. */
export class LocalStages implements StageRunner<SourceInput, BlockRef> {
  constructor(
    private readonly driver: MainDriver,
    private readonly inputs: JobInputs,
    private readonly settings: LocalSettings,
    private readonly frames: () => Promise<LocalFrames>,
  ) {}

  async inputsOf(source: Source): Promise<TaskInput[]> {
    switch (source.kind) {
      case 'values':
        return slices(source.values, source.slices ?? threadCount());
      case 'result':
        return slices((await this.inputs.result(source.name, source.schema)).rows, threadCount());
      case 'text':
        await this.inputs.file(source.path);
        return textSplits(source.path, source.minPartitions);
      case 'dataset': {
        const { files, filter } = await this.inputs.dataset(source.dataset);
        const { snapshot } = this.inputs;
        return mapConcurrently(partitionsOf(files), 4, async ({ main, recent }) => ({
          kind: 'part',
          file: await snapshot.localFile(main),
          recent: recent && (await snapshot.localFile(recent)),
          columns: source.columns,
          filter,
        }));
      }
      case 'dataframe': {
        const { path, schema, rows } = await (await this.frames()).toParquet(source.plan);
        return Array.from({ length: Math.ceil(rows / FRAME_PARTITION_ROWS) }, (_, index) => {
          const start = index * FRAME_PARTITION_ROWS;
          return { kind: 'frame', path, schema, start, rows: Math.min(FRAME_PARTITION_ROWS, rows - start) };
        });
      }
    }
  }

  async run(
    planned: PlannedTask<SourceInput, BlockRef>[],
    purpose: Purpose,
  ): Promise<StoredBlock<BlockRef>[][]> {
    const { scratch, inlineRows } = this.settings;
    const tasks = planned.map((task) => ({
      ...task,
      scratch,
      memoryBytes: MEMORY_BYTES[purpose] / planned.length,
    }));
    const outputs: TaskOutput[] = [];
    if (tasks.reduce((sum, task) => sum + estimateRows(task.input), 0) < inlineRows) {
      const deadline = performance.now() + INLINE_MS;
      while (
        outputs.length < tasks.length &&
        (performance.now() < deadline || outputs.length === tasks.length - 1)
      ) {
        outputs.push(await runInline(this.driver, tasks[outputs.length]!));
      }
    }
    const calls = tasks.slice(outputs.length).map((task) => ({ log: this.driver.currentLog(), task }));
    const all = outputs.concat(await runTasks(workerTask, calls, { inline: false }));

    const bytes = all.reduce((sum, output) => sum + output.bytes, 0);
    if (purpose === 'result') requireHeap(bytes);
    if (purpose === 'memory' && bytes > MEMORY_BYTES.memory) throw outOfMemory();
    for (const { totals } of all) this.driver.addTaskTotals(totals);
    return all.map(({ blocks }) => blocks);
  }

  fetch(ref: BlockRef): Promise<Uint8Array> {
    return Promise.resolve(loadBlock(ref));
  }

  async release(refs: BlockRef[]): Promise<void> {
    for (const ref of refs) if (typeof ref === 'string') await rm(ref);
  }
}
