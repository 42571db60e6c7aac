import type { StorageLevel } from '../rdd/lineage.js';
import { type SparkClient, uniqueName } from './connect/client.js';

const LEVELS: Record<StorageLevel, string> = {
  memory: 'MEMORY_ONLY',
  disk: 'DISK_ONLY',
  both: 'MEMORY_AND_DISK',
};

/** What one job has Spark keep. Spark fills a table on first use, and computes a lost part of it again. */
export class CachedTables {
  private readonly names = new Set<string>();

  constructor(private readonly client: SparkClient) {}

  async cache(sql: string, level: StorageLevel): Promise<string> {
    const name = uniqueName('cached');
    await this.client.run(`CACHE LAZY TABLE ${name} OPTIONS ('storageLevel' '${LEVELS[level]}') AS ${sql}`);
    this.names.add(name);
    return name;
  }

  /** The view stays, since later tables are computed again through it. */
  async release(names: Iterable<string> = [...this.names].reverse()): Promise<void> {
    for (const name of names)
      if (this.names.delete(name)) await this.client.run(`UNCACHE TABLE IF EXISTS ${name}`);
  }
}
