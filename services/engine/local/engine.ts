import type { Engine } from '../engine.js';
import { Scheduler } from '../rdd/scheduler.js';
import { DUCKDB } from './dialect.js';
import { LocalFrames } from './frames.js';
import { INLINE_ROWS } from './settings.js';
import { LocalStages } from './stages.js';

/** DuckDB for DataFrames, and worker threads for RDDs. */
export const localEngine = (inlineRows = INLINE_ROWS): Engine => ({
  name: 'embedded',
  dialect: DUCKDB,
  close: () => Promise.resolve(),
  backend({ driver, inputs, scratch }) {
    const settings = { scratch, inlineRows };
    let opened: Promise<LocalFrames> | undefined;
    const frames = (): Promise<LocalFrames> => (opened ??= LocalFrames.open(inputs, settings));
    const scheduler = new Scheduler(new LocalStages(driver, inputs, settings, frames));
    return {
      table: async (plan) => (await frames()).table(plan),
      partitionCount: (lineage) => scheduler.partitionCount(lineage),
      partitions: (lineage, indexes) => scheduler.partitions(lineage, indexes),
      close: async () => (await opened)?.close(),
    };
  },
});
