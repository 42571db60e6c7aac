import { withSessions } from '../engine/session/open.js';
import { asIdIfOne } from '../engine/session/zone-names.js';
import type { IngestSummary } from '../ingest/summary.js';
import { storageOf, withWriter } from '../lake/open.js';
import { readLake } from '../lake/reader.js';
import type { LakeWriter } from '../lake/writer.js';
import { DEFAULT_OUT } from '../publish/out-folder.js';
import { publishCollections, publishFiles, publishReport } from '../publish/publish.js';
import { storeResult } from '../publish/stored-result.js';
import { userFacing } from '../runtime/errors.js';
import { listed } from '../runtime/words.js';
import { deriveFeeds, ingestSources } from './ingest-sources.js';
import type { RunOptions } from './options.js';
import { type Computation, refreshAll } from './refresh-all.js';
import type { Freshness } from './refresh.js';
import { keepRun, runRecord } from './run-history.js';

export interface RunSummary {
  /** Null when the run did not ingest. */
  ingest: IngestSummary | null;
  results: { name: string; rows: number; freshness: Freshness; path: string }[];
  /** The report's path. */
  report: string;
  /** How many MongoDB collections had to be written. Null without MongoDB. */
  collections: number | null;
  /** The lake holds the generated sample. */
  generated: boolean;
  /** The version of the lake that the results are of. */
  version: number;
}

const ATTEMPTS = 3;

async function publish(
  writer: LakeWriter,
  computation: Computation,
  options: RunOptions,
): Promise<Omit<RunSummary, 'ingest'>> {
  const { out = DEFAULT_OUT, force = false, mongo } = options;
  const { generated, version } = computation.manifest;
  const results = await publishFiles(writer, out, computation.results);
  return {
    results: results.map(({ name, rows, freshness, path }) => ({ name, rows: rows.length, freshness, path })),
    report: await publishReport(out, { ...computation, results }, force),
    collections:
      mongo === undefined
        ? null
        : await publishCollections(mongo, results, {
            generated,
            force,
            lake: writer.snapshot,
            inputs: computation.inputs,
          }),
    generated,
    version,
  };
}

/** The pipeline: ingest, every job, publish, report. It holds the lock only to commit and to publish. */
export function runPipeline(options: RunOptions): Promise<RunSummary> {
  const start = new Date();
  return withSessions(options, async (sessions) => {
    // A refused input leaves the lake exactly as it was, so it is not recorded as a run.
    const ingest = options.ingest === false ? null : await ingestSources(options);
    if (ingest && ingest.hoursAdded + ingest.hoursRevised > 0)
      (await import('../report/report.js')).prepareReport();
    const storage = await storageOf(options);
    if (!ingest) await deriveFeeds(storage, options);
    if (options.zones?.length)
      options.reporter?.notice(
        `Every result published, the lake's too, will hold only ${listed(options.zones.map(asIdIfOne))}.`,
      );
    try {
      for (let attempt = 1; ; attempt++) {
        const computation = await readLake(storage, (snapshot) =>
          refreshAll(sessions.open(snapshot), options),
        );
        const summary = await withWriter(options, async (writer) => {
          for (const [name, result] of computation.toStore) await storeResult(writer, name, result);
          // Another run may have published a newer version meanwhile.
          if (writer.snapshot.manifest.version !== computation.manifest.version && attempt < ATTEMPTS)
            return undefined;
          const published = await publish(writer, computation, options);
          await keepRun(writer, options.mongo, runRecord(start, ingest, null));
          return published;
        });
        if (summary) return { ingest, ...summary };
      }
    } catch (error) {
      const failed = runRecord(start, ingest, userFacing(error).message);
      await withWriter(options, async (writer) => {
        if (writer.snapshot.manifest.updatedAt) await keepRun(writer, options.mongo, failed);
      }).catch(() => {});
      throw error;
    }
  });
}
