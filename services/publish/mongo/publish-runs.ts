import { type Db, Double } from 'mongodb';
import { futureId, hasRun, readRun, runId, runIds, type RunRecord } from '../../lake/run-records.js';
import type { Storage } from '../../lake/storage/storage.js';

const runsOf = (database: Db) => database.collection<{ _id: string } & Record<string, unknown>>('runs');

export async function publishRun(database: Db, run: RunRecord): Promise<void> {
  const start = new Date(run.start);
  const document = { ...run, start, date: start, seconds: new Double(run.seconds) };
  await runsOf(database).replaceOne({ _id: runId(run) }, document, { upsert: true });
}

/** Copies the lake's runs that the database lacks, such as those that failed while it was down. */
export async function publishRuns(database: Db, storage: Storage): Promise<void> {
  await runsOf(database).createIndex({ date: -1 });
  // A run dated in the future would stay the latest on the dashboard until then.
  const ids = (await runIds(storage)).filter((id) => id < futureId());
  const known = new Set(
    await runsOf(database).distinct('_id', { _id: { $in: ids } }, { readPreference: 'primary' }),
  );
  // The oldest may be cleared away meanwhile.
  for (const id of ids)
    if (!known.has(id) && (await hasRun(storage, id))) await publishRun(database, await readRun(storage, id));
}
