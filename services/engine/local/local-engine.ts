import { join } from 'node:path';
import { duckdb } from '../../duckdb/bindings.js';
import { Database, startDuckDb } from '../../duckdb/database.js';
import { lazily } from '../../base/lazily.js';
import { threadCount } from '../../base/threads.js';
import type { Engine } from '../engine.js';
import { DUCKDB } from './dialect.js';
import { INLINE_ROWS } from './settings.js';

/** DuckDB for DataFrames, and worker threads for RDDs. Each half is loaded when a job first needs it. */
export function localEngine(folder: string, inlineRows = INLINE_ROWS, memoryLimit?: string): Engine {
  const instance = lazily(() =>
    startDuckDb({
      // Or 0 / 0 would be a NaN, which SQL takes for a value and we show as null.
      ieee_floating_point_ops: 'false',
      threads: String(threadCount()),
      temp_directory: join(folder, 'duckdb'),
      // By default, what is freed in under 512 MB at once stays with the process, on top of the limit.
      ...(memoryLimit && { memory_limit: memoryLimit, allocator_bulk_deallocation_flush_threshold: '16MB' }),
    }),
  );
  return {
    name: 'embedded',
    dialect: DUCKDB,
    totalsFrom: inlineRows,
    close: () => instance.ifStarted((handle) => duckdb().close_sync(handle)),
    backend({ driver, inputs, scratch }) {
      const settings = { scratch, inlineRows, decoded: new Map<string, Promise<string[]>>() };
      const frames = lazily(async () => {
        const [database, { LocalFrames }] = await Promise.all([
          Database.connect(instance.get()),
          import('./frames.js'),
        ]);
        return new LocalFrames(database, inputs, settings);
      });
      const scheduler = lazily(async () => {
        const [{ Scheduler }, { LocalStages }] = await Promise.all([
          import('../rdd/scheduler.js'),
          import('./stages.js'),
        ]);
        return new Scheduler(new LocalStages(driver, inputs, settings, frames.get));
      });
      return {
        table: async (plan, keep) => (await frames.get()).table(plan, keep),
        partitionCount: async (lineage) => (await scheduler.get()).partitionCount(lineage),
        partitions: async (lineage, indexes) => (await scheduler.get()).partitions(lineage, indexes),
        close: () => frames.ifStarted((opened) => opened.close()),
      };
    },
  };
}
