import { type Db, Double } from 'mongodb';
import { readRun, runId, runIds, type RunRecord } from '../../lake/runs.js';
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
  const known = new Set(
    await runsOf(database)
      .find({}, { projection: { _id: 1 } })
      .map(({ _id }) => _id)
      .toArray(),
  );
  for (const id of await runIds(storage))
    if (!known.has(id)) await publishRun(database, await readRun(storage, id));
}
