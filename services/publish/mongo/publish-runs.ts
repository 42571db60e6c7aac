import { type Db, Double } from 'mongodb';
import { futureId, hasRun, readRun, runId, runIds, type RunRecord } from '../../lake/run-records.js';
import type { Storage } from '../../storage/storage.js';
import { withoutSecretsIn } from '../../base/address.js';

const runsOf = (database: Db) => database.collection<{ _id: string } & Record<string, unknown>>('runs');

export async function publishRun(database: Db, run: RunRecord): Promise<void> {
  const start = new Date(run.start);
  const document = { ...run, start, date: start, seconds: new Double(run.seconds) };
  await runsOf(database).replaceOne({ _id: runId(run) }, document, { upsert: true });
}

/** Earlier releases published the paths of links in their messages, also of runs that the lake has since forgotten. */
async function removeOldSecrets(database: Db): Promise<void> {
  for (const field of ['error', 'leftOut']) {
    const suspects = runsOf(database).find({ _id: /^\d+T\d+Z$/, [field]: /@|https?:\/\/[^/\s]+\/[^…]/ });
    for await (const { _id, [field]: message } of suspects) {
      const cleaned = withoutSecretsIn(String(message));
      if (cleaned !== message) await runsOf(database).updateOne({ _id }, { $set: { [field]: cleaned } });
    }
  }
}

/** Copies the lake's runs that the database lacks, such as those that failed while it was down. */
export async function publishRuns(database: Db, storage: Storage): Promise<void> {
  await runsOf(database).createIndex({ date: -1 });
  await removeOldSecrets(database);
  // A run dated in the future would stay the latest on the dashboard until then.
  const ids = (await runIds(storage)).filter((id) => id < futureId());
  const known = new Set(
    await runsOf(database).distinct('_id', { _id: { $in: ids } }, { readPreference: 'primary' }),
  );
  // The oldest may be cleared away meanwhile.
  for (const id of ids)
    if (!known.has(id) && (await hasRun(storage, id))) await publishRun(database, await readRun(storage, id));
}
