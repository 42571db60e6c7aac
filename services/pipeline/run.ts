import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { MissingDataset } from '../engine/scope.js';
import type { Session } from '../engine/session.js';
import type { IngestSummary } from '../ingest/summary.js';
import { hasDataset } from '../lake/manifest.js';
import { recordRun } from '../lake/runs.js';
import type { LakeWriter } from '../lake/writer.js';
import { publishCsv, publishReport } from '../publish/files.js';
import type { Result } from '../publish/result.js';
import { messageOf } from '../runtime/errors.js';
import { silentReporter } from '../runtime/reporter.js';
import { ingestSources, withWriter } from './ingest.js';
import { DEFAULT_OUT, type RunOptions } from './options.js';
import { type Freshness, Refresher } from './refresh.js';
import { withSessions } from './sessions.js';

export interface RunSummary {
  /** Null when the run did not ingest. */
  ingest: IngestSummary | null;
  results: { name: string; rows: number; freshness: Freshness; path: string }[];
  /** The report's path. */
  report: string;
  /** The lake holds the generated sample. */
  generated: boolean;
}

async function refreshAll(
  session: Session,
  writer: LakeWriter,
  options: RunOptions,
): Promise<(Result & { freshness: Freshness })[]> {
  const { catalog, snapshot } = session.options;
  const { reporter = silentReporter, out = DEFAULT_OUT } = options;
  if (!hasDataset(snapshot.manifest, 'electricity') && !hasDataset(snapshot.manifest, 'plants')) {
    throw new MissingDataset('electricity', snapshot);
  }
  const refresher = new Refresher(session, writer, options.force ?? false);
  const results = [];
  for (const [index, name] of catalog.names.entries()) {
    reporter.progress('Running jobs', index, catalog.names.length);
    try {
      results.push(await refresher.refresh(await catalog.get(name)));
    } catch (error) {
      if (!(error instanceof MissingDataset)) throw error;
      const leftOver = existsSync(join(out, `${name}.csv`))
        ? ` The ${name}.csv in ${out} is from another lake.`
        : '';
      reporter.notice(`Skipped ${name}: the lake has no ${error.dataset} data.${leftOver}`);
    }
  }
  reporter.progress('Running jobs', catalog.names.length, catalog.names.length);
  return results;
}

async function computeAndPublish(
  session: Session,
  writer: LakeWriter,
  options: RunOptions,
): Promise<Omit<RunSummary, 'ingest'>> {
  const { out = DEFAULT_OUT, force = false } = options;
  const { manifest } = writer.snapshot;
  const published = [];
  for (const result of await refreshAll(session, writer, options)) {
    published.push({ ...result, ...(await publishCsv(writer, out, result)) });
  }
  return {
    results: published.map(({ name, rows, freshness, path }) => ({
      name,
      rows: rows.length,
      freshness,
      path,
    })),
    report: await publishReport(out, manifest, published, force),
    generated: manifest.generated,
  };
}

/** The pipeline: ingest, every job, publish, report. */
export function runPipeline(options: RunOptions): Promise<RunSummary> {
  const start = new Date();
  return withSessions(options, (sessions) =>
    withWriter(options, async (writer) => {
      // A refused input leaves the lake exactly as it was, so it is not recorded as a run.
      const ingest = options.ingest === false ? null : await ingestSources(writer, options);
      const record = (error: string | null): Promise<void> =>
        recordRun(writer, {
          start: start.toISOString(),
          seconds: (Date.now() - start.getTime()) / 1000,
          rows: ingest ? ingest.hoursAdded + ingest.hoursRevised + ingest.plants : 0,
          outcome: error === null ? 'ok' : 'failed',
          error,
        });
      try {
        const summary = await computeAndPublish(sessions.open(writer.snapshot), writer, options);
        await record(null);
        return { ingest, ...summary };
      } catch (error) {
        if (writer.snapshot.manifest.updatedAt) await record(messageOf(error)).catch(() => {});
        throw error;
      }
    }),
  );
}
