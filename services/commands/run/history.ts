import type { IngestSummary } from '../../ingest/summary.js';
import { storageOf, withWriter } from '../../lake/open.js';
import { currentSnapshot } from '../../lake/reader.js';
import { futureId, recordRun, runId, runIds, type RunRecord } from '../../lake/run-records.js';
import { ownerOf } from '../../publish/owner.js';
import { userFacing } from '../../base/errors.js';
import { listed } from '../../base/words.js';
import { isLimited, type RunOptions } from './options.js';

export const runRecord = (start: Date, ingest: IngestSummary | null, error: string | null): RunRecord => ({
  start: start.toISOString(),
  seconds: (Date.now() - start.getTime()) / 1000,
  rows: ingest ? ingest.hoursAdded + ingest.hoursRevised + ingest.plants : 0,
  outcome: error === null ? 'ok' : 'failed',
  error,
  ...(ingest?.refused.length && {
    leftOut: listed(
      ingest.refused.map(({ message }) => message.split('\n')[0]!),
      5,
    ),
  }),
});

/** Copies to MongoDB the lake's runs that it lacks. It needs no lock. */
export async function publishHistory(options: RunOptions): Promise<void> {
  if (options.mongo === undefined || isLimited(options)) return;
  const [{ withMongo, checkDatabase, publishRuns }, storage] = await Promise.all([
    import('../../publish/mongo/mongo.js'),
    storageOf(options),
  ]);
  const lake = ownerOf(await currentSnapshot(storage));
  await withMongo(options.mongo, async (database) => {
    await checkDatabase(database, [], { lake, overwrite: options.overwrite });
    await publishRuns(database, storage);
  });
}

/**
 * Keeps a scheduled run that failed and could not record itself: its input was refused, or it was killed.
 * If the lake is out of reach, MongoDB still gets it. Returns what went wrong in keeping it.
 */
export async function recordLostRun(options: RunOptions, start: Date, error: string): Promise<string[]> {
  const run = runRecord(start, null, error);
  const { mongo, overwrite } = options;
  let inLake = false;
  try {
    const isNew = await withWriter(options, async (writer) => {
      const recorded = (await runIds(writer.snapshot.storage)).some(
        (id) => id >= runId(run) && id < futureId(),
      );
      if (!recorded) await recordRun(writer, run);
      inLake = true;
      return !recorded;
    });
    if (isNew) await publishHistory(options);
    return [];
  } catch (failure) {
    const problems = [failure];
    if (mongo !== undefined && !inLake && !isLimited(options)) {
      const { withMongo, checkDatabase, publishRun } = await import('../../publish/mongo/mongo.js');
      await withMongo(mongo, async (database) => {
        await checkDatabase(database, [], {
          lake: { place: (await storageOf(options)).locate() },
          overwrite,
        });
        await publishRun(database, run);
      }).catch((more: unknown) => problems.push(more));
    }
    return problems.map((problem) => `the failed run could not be recorded: ${userFacing(problem).reason}`);
  }
}
