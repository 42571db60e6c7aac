import { lazily } from '../../base/lazily.js';
import type { Engine } from '../engine.js';
import { Scheduler } from '../rdd/scheduler.js';
import { CachedTables } from './cached-tables.js';
import { parseSparkAddress } from './connect/address.js';
import { SparkClient } from './connect/client.js';
import { SPARK } from './dialect.js';
import { Executors, sendWatchdog } from './executors.js';
import { SparkFrames } from './frames.js';
import { SparkStages } from './stages.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Both variants on a Spark cluster. It connects when the first job has work for it. */
export function sparkEngine(address: string): Engine {
  const client = new SparkClient(parseSparkAddress(address));
  const watchdog = lazily(() => sendWatchdog(client));

  async function close(): Promise<void> {
    for (const signal of SIGNALS) process.off(signal, cancel);
    await client.close();
  }

  /** Cancels the work on the cluster, and then lets the signal end the process as it would have. */
  function cancel(signal: NodeJS.Signals): void {
    if (process.listenerCount(signal) > 1) return;
    client.abandon();
    void close().then(() => process.kill(process.pid, signal));
  }

  for (const signal of SIGNALS) process.on(signal, cancel);
  return {
    name: 'spark',
    dialect: SPARK,
    close,
    backend(run) {
      const executors = new Executors(client, run, watchdog);
      const tables = new CachedTables(client);
      const frames = new SparkFrames(client, run, executors, tables);
      const scheduler = new Scheduler(new SparkStages(client, run, executors, tables, frames));
      return {
        table: (plan) => frames.table(plan),
        partitionCount: (lineage) => scheduler.partitionCount(lineage),
        partitions: (lineage, indexes) => scheduler.partitions(lineage, indexes),
        // What cannot be freed now goes with the session.
        close: () => tables.release().catch(() => {}),
      };
    },
  };
}
