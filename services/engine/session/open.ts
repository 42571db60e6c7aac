import { zonesOf } from '../../lake/manifest.js';
import type { Snapshot } from '../../lake/snapshot.js';
import { withScratch } from '../../base/scratch.js';
import { Catalog } from '../job/catalog.js';
import { localEngine } from '../local/local-engine.js';
import { periodOf } from '../../base/period-options.js';
import type { QueryOptions } from './options.js';
import { Session } from './session.js';
import { resolveZones } from '../../lake/zone-names.js';

/** Jobs and an engine, ready before the lake is touched, so that a broken job file changes nothing. */
export interface Sessions {
  catalog: Catalog;
  scratch: string;
  open(snapshot: Snapshot): Session;
}

export function withSessions<T>(
  options: QueryOptions & { memoryLimit?: string },
  work: (sessions: Sessions) => Promise<T>,
): Promise<T> {
  return withScratch(async (scratch) => {
    const { api = 'dataframe', format = 'parquet', spark } = options;
    const period = periodOf(options);
    const catalog = await Catalog.load(options.jobs ?? [], scratch);
    const engine =
      spark === undefined
        ? localEngine(scratch, undefined, options.memoryLimit)
        : (await import('../spark/spark-engine.js')).sparkEngine(spark);
    function open(snapshot: Snapshot): Session {
      const zones = resolveZones(zonesOf(snapshot.manifest), options.zones);
      return new Session({ snapshot, catalog, engine, api, format, zones, period, scratch });
    }
    try {
      return await work({ catalog, scratch, open });
    } finally {
      await engine.close();
    }
  });
}
