import { type Format, FORMATS } from '../../lake/datasets.js';
import { zonesOf } from '../../lake/manifest.js';
import type { VersionOptions } from '../../lake/open.js';
import type { Snapshot } from '../../lake/snapshot.js';
import { GridlakeError } from '../../base/errors.js';
import { withScratch } from '../../base/scratch.js';
import { Catalog } from '../job/catalog.js';
import { type Api, APIS } from '../job/define.js';
import { localEngine } from '../local/local-engine.js';
import { periodOf, type PeriodOptions } from '../../base/period-options.js';
import { Session } from './session.js';
import { resolveZones } from '../../lake/zone-names.js';

export interface QueryOptions extends VersionOptions, PeriodOptions {
  /** `dataframe` by default, or the only variant that a job has. */
  api?: Api;
  /** Which copy of the data is read. `parquet` by default. */
  format?: Format;
  /** `sc://host:15002`, to run the jobs on Spark. */
  spark?: string;
  /** Ids or names, in any case. Every zone by default. */
  zones?: readonly string[];
  /** Paths of job files, to go with the built-in jobs. */
  jobs?: readonly string[];
}

/** Jobs and an engine, ready before the lake is touched, so that a broken job file changes nothing. */
export interface Sessions {
  catalog: Catalog;
  scratch: string;
  open(snapshot: Snapshot): Session;
}

function oneOf<T extends string>(option: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new GridlakeError(`there is no ${option} "${value}"`, {
    fix: `use one of ${choices.join(', ')}`,
    exitCode: 2,
  });
}

export function withSessions<T>(
  options: QueryOptions & { memoryLimit?: string },
  work: (sessions: Sessions) => Promise<T>,
): Promise<T> {
  return withScratch(async (scratch) => {
    const api = oneOf('api', options.api ?? 'dataframe', APIS);
    const format = oneOf('format', options.format ?? 'parquet', FORMATS);
    const period = periodOf(options);
    const catalog = await Catalog.load(options.jobs ?? [], scratch);
    const { spark } = options;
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
