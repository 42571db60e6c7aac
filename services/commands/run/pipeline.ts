import { resolve } from 'node:path';
import { withSessions } from '../../engine/session/open.js';
import { asIdIfOne } from '../../lake/zone-names.js';
import type { IngestSummary } from '../../ingest/summary.js';
import { type LateFeed, lateFeeds } from '../../lake/feed-states.js';
import { storageOf, withWriter } from '../../lake/open.js';
import { currentSnapshot } from '../../lake/reader.js';
import { type Reading, withReading } from '../../lake/reading.js';
import { recordRun } from '../../lake/run-records.js';
import { DEFAULT_OUT } from '../../publish/out-folder.js';
import { REPORT } from '../../publish/publish.js';
import { DAY_MS } from '../../base/durations.js';
import { GridlakeError, userFacing } from '../../base/errors.js';
import { listed } from '../../base/words.js';
import { optionsWhere } from '../../base/options.js';
import { ENGINE_OPTIONS } from '../../engine/session/options.js';
import { deriveFeeds, ingestSources } from '../ingest.js';
import { isLimited, type RunOptions } from './options.js';
import { type Computation, refreshAll } from './refresh-all.js';
import type { Freshness } from './refresh.js';
import { publishHistory, runRecord } from './history.js';
import { checkOutputs, publishOutputs } from './outputs.js';

export interface RunSummary {
  /** Null when the run did not ingest. */
  ingest: IngestSummary | null;
  /** Each result's name, row count, freshness and path. */
  results: { name: string; rows: number; freshness: Freshness; path: string }[];
  /** The report's path. */
  report: string;
  /** MongoDB collections written. Null without MongoDB, and for a run with `zones`. */
  collections: number | null;
  /** The lake holds the generated sample. */
  generated: boolean;
  /** The version of the lake that the results are of. */
  version: number;
  /** Feeds that have brought nothing new for too long. */
  late?: LateFeed[];
}

// The address of Spark may hold a secret, so it is added only as a message is shown.
const AS_RUN = {
  verb: 'run',
  declared: optionsWhere(ENGINE_OPTIONS, (each) => each !== ENGINE_OPTIONS.spark),
};

const ATTEMPTS = 3;

/** Undefined if a newer version has been published meanwhile. */
async function publish(
  reading: Reading,
  computation: Computation,
  options: RunOptions,
): Promise<Omit<RunSummary, 'ingest'> | undefined> {
  const published = await publishOutputs(reading, computation, options);
  if (!published) return undefined;
  const { results, collections } = published;
  const { manifest } = computation;
  const { generated, version } = manifest;
  const late = lateFeeds(manifest);
  return {
    results: results.map(({ name, rows, freshness, path }) => ({ name, rows: rows.length, freshness, path })),
    report: resolve(options.out ?? DEFAULT_OUT, REPORT),
    collections,
    generated,
    version,
    ...(late.length > 0 && { late }),
  };
}

async function pruneOld(options: RunOptions): Promise<void> {
  if (options.keepDays === undefined) return;
  const before = new Date(Date.now() - options.keepDays * DAY_MS);
  await (await import('../prune.js')).pruneLake({ ...options, before });
}

/** The pipeline: ingest, every job, publish, report. It holds the lock only to commit and to write files. */
export function runPipeline(options: RunOptions): Promise<RunSummary> {
  const start = new Date();
  return withSessions(options, async (sessions) => {
    const storage = await storageOf(options);
    // A refused input or output leaves the lake exactly as it was, so it is not recorded as a run.
    await checkOutputs(await currentSnapshot(storage), sessions.catalog, options);
    const ingest = options.ingest === false ? null : await ingestSources(options, AS_RUN);
    if (!ingest) await deriveFeeds(storage, options);
    if (isLimited(options))
      options.reporter?.notice(
        `The results hold only ${listed(options.zones!.map(asIdIfOne))}, so they go only to ${options.out ?? DEFAULT_OUT}. ` +
          `Those in the lake${options.mongo === undefined ? '' : ' and MongoDB'} stay as they are.`,
      );
    async function record(error: string | null): Promise<void> {
      // A limited run leaves a trace in the lake only as an ingest.
      if (isLimited(options) && !ingest) return;
      await withWriter(options, async (writer) => {
        if (writer.snapshot.manifest.updatedAt) await recordRun(writer, runRecord(start, ingest, error));
      });
    }
    try {
      // A history that cannot be pruned fails the run, but must not leave old results on show.
      const [pruned] = await Promise.allSettled([pruneOld(options)]);
      for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
        const summary = await withReading(storage, async (reading) =>
          publish(
            reading,
            await reading.read((snapshot) => refreshAll(sessions, snapshot, options)),
            options,
          ),
        );
        if (!summary) continue;
        if (pruned.status === 'rejected') throw pruned.reason;
        await record(null);
        await publishHistory(options);
        return { ingest, ...summary };
      }
      throw new GridlakeError(
        `other runs published a newer version during each of ${ATTEMPTS} tries, and their results stay`,
        {
          file: storage.locate(),
          fix: 'add your jobs to those runs, or ask for a result with `gridlake query`',
        },
      );
    } catch (error) {
      const { message, reason } = userFacing(error);
      await record(message)
        .then(() => (reason.startsWith('MongoDB') ? undefined : publishHistory(options)))
        .catch(() => {});
      throw error;
    }
  });
}
