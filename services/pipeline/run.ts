import { withSessions } from '../engine/session/open.js';
import { asIdIfOne } from '../engine/session/zone-names.js';
import type { IngestSummary } from '../ingest/summary.js';
import { type LateFeed, lateFeeds } from '../lake/feed-states.js';
import { storageOf, withWriter } from '../lake/open.js';
import { type Reading, withReading } from '../lake/reading.js';
import { recordRun } from '../lake/run-records.js';
import { DEFAULT_OUT } from '../publish/out-folder.js';
import {
  publishCollections,
  publishFiles,
  publishReport,
  withdrawFiles,
  WRITES_AT_ONCE,
} from '../publish/publish.js';
import { storeResult } from '../publish/stored-result.js';
import { takeTurn } from '../publish/turns.js';
import { mapConcurrently } from '../runtime/concurrency.js';
import { DAY_MS } from '../runtime/durations.js';
import { GridlakeError, userFacing } from '../runtime/errors.js';
import { listed } from '../runtime/words.js';
import { deriveFeeds, ingestSources } from './ingest-sources.js';
import type { RunOptions } from './options.js';
import { type Computation, refreshAll } from './refresh-all.js';
import type { Freshness } from './refresh.js';
import { publishHistory, runRecord } from './run-history.js';

export interface RunSummary {
  /** Null when the run did not ingest. */
  ingest: IngestSummary | null;
  /** Each result's name, row count, freshness and path. */
  results: { name: string; rows: number; freshness: Freshness; path: string }[];
  /** The report's path. */
  report: string;
  /** MongoDB collections written. Null without MongoDB. */
  collections: number | null;
  /** The lake holds the generated sample. */
  generated: boolean;
  /** The version of the lake that the results are of. */
  version: number;
  /** Feeds that have brought nothing new for too long. */
  late?: LateFeed[];
}

const ATTEMPTS = 3;

/** Undefined if a newer version has been published meanwhile. */
async function publish(
  reading: Reading,
  computation: Computation,
  options: RunOptions,
): Promise<Omit<RunSummary, 'ingest'> | undefined> {
  const { out = DEFAULT_OUT, force = false, mongo, reporter } = options;
  const { manifest, inputs, skipped } = computation;
  const { generated, version } = manifest;
  const files = await withWriter(options, async (writer) => {
    const turn = await takeTurn(writer, version);
    if (!turn) return undefined;
    await mapConcurrently([...computation.toStore], WRITES_AT_ONCE, ([name, result]) =>
      storeResult(writer, name, { ...result, version }),
    );
    const results = await publishFiles(writer, out, computation.results);
    for (const name of await withdrawFiles(writer, out, skipped))
      reporter?.notice(`The ${name}.csv in ${out} is from another lake.`);
    return { turn, results, report: await publishReport(writer, out, { ...computation, results }, force) };
  });
  if (!files) return undefined;
  // Files come first, so that they are there if MongoDB is down.
  const { turn, results, report } = files;
  const publication = {
    storage: reading.snapshot.storage,
    turn,
    generated,
    force,
    run: { reading, inputs, skipped },
  };
  const late = lateFeeds(manifest);
  return {
    results: results.map(({ name, rows, freshness, path }) => ({ name, rows: rows.length, freshness, path })),
    report,
    collections: mongo === undefined ? null : await publishCollections(mongo, results, publication),
    generated,
    version,
    ...(late.length > 0 && { late }),
  };
}

async function pruneOld(options: RunOptions): Promise<void> {
  if (options.keepDays === undefined) return;
  const before = new Date(Date.now() - options.keepDays * DAY_MS);
  await (await import('./prune.js')).pruneLake({ ...options, before });
}

/** The pipeline: ingest, every job, publish, report. It holds the lock only to commit and to write files. */
export function runPipeline(options: RunOptions): Promise<RunSummary> {
  const start = new Date();
  return withSessions(options, async (sessions) => {
    // A refused input leaves the lake exactly as it was, so it is not recorded as a run.
    const ingest = options.ingest === false ? null : await ingestSources(options);
    const storage = await storageOf(options);
    if (!ingest) await deriveFeeds(storage, options);
    if (options.zones?.length)
      options.reporter?.notice(
        `Every result published, the lake's too, will hold only ${listed(options.zones.map(asIdIfOne))}.`,
      );
    const record = (error: string | null): Promise<void> =>
      withWriter(options, async (writer) => {
        if (writer.snapshot.manifest.updatedAt) await recordRun(writer, runRecord(start, ingest, error));
      });
    try {
      // A history that cannot be pruned fails the run, but must not leave old results on show.
      const [pruned] = await Promise.allSettled([pruneOld(options)]);
      for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
        const summary = await withReading(storage, async (reading) =>
          publish(
            reading,
            await reading.read((snapshot) => refreshAll(sessions.open(snapshot), options)),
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
