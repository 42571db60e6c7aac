import { withSessions } from '../engine/session/open.js';
import type { Session } from '../engine/session/session.js';
import type { IngestSummary } from '../ingest/summary.js';
import { withWriter } from '../lake/open.js';
import type { LakeWriter } from '../lake/writer.js';
import { DEFAULT_OUT } from '../publish/out-folder.js';
import { publishCollections, publishFiles, publishReport } from '../publish/publish.js';
import { userFacing } from '../runtime/errors.js';
import { listed } from '../runtime/words.js';
import { ingestSources } from './ingest-sources.js';
import type { RunOptions } from './options.js';
import { refreshAll } from './refresh-all.js';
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
}

async function computeAndPublish(
  session: Session,
  writer: LakeWriter,
  options: RunOptions,
): Promise<Omit<RunSummary, 'ingest'>> {
  const { out = DEFAULT_OUT, force = false, mongo } = options;
  const { manifest } = writer.snapshot;
  const { generated } = manifest;
  if (options.zones?.length)
    options.reporter?.notice(
      `Every result published, the lake's too, will hold only ${listed(options.zones)}.`,
    );
  const refreshed = await refreshAll(session, writer, options);
  const results = await publishFiles(writer, out, refreshed.results);
  return {
    results: results.map(({ name, rows, freshness, path }) => ({ name, rows: rows.length, freshness, path })),
    report: await publishReport(out, manifest, results, refreshed.unpublished, force),
    collections: mongo === undefined ? null : await publishCollections(mongo, results, { generated, force }),
    generated,
  };
}

/** The pipeline: ingest, every job, publish, report. */
export function runPipeline(options: RunOptions): Promise<RunSummary> {
  const start = new Date();
  return withSessions(options, async (sessions) => {
    // A refused input leaves the lake exactly as it was, so it is not recorded as a run.
    const ingest = options.ingest === false ? null : await ingestSources(options);
    return withWriter(options, async (writer) => {
      try {
        const summary = await computeAndPublish(sessions.open(writer.snapshot), writer, options);
        await keepRun(writer, options.mongo, runRecord(start, ingest, null));
        return { ingest, ...summary };
      } catch (error) {
        const failed = runRecord(start, ingest, userFacing(error).message);
        if (writer.snapshot.manifest.updatedAt) await keepRun(writer, options.mongo, failed).catch(() => {});
        throw error;
      }
    });
  });
}
