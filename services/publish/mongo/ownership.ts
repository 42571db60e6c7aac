import type { Db, Document } from 'mongodb';
import { listed } from '../../base/words.js';
import { describeOwner, mayReplace, NotOurs, type Owner } from '../owner.js';

/** The collections that are no result's, each with what all of gridlake's documents there match. */
const BOOKKEEPING: Record<string, Document> = {
  published: { _id: { $type: 'string' }, generated: { $type: 'bool' } },
  runs: { _id: /^\d+T\d+Z$/, outcome: { $in: ['ok', 'failed'] } },
  recent_hours: { stamp: { $type: 'string' }, hours: { $type: 'array' } },
};
const RESULT_ROW = { _id: { $type: 'number' } };

export const RESERVED_COLLECTIONS = Object.keys(BOOKKEEPING);

export interface Publisher {
  lake: Owner;
  overwrite?: boolean;
}

/**
 * Refuses a database that has another lake's results, or documents that gridlake did not write where it would write.
 * Returns the other collections that `published` lists but that are gridlake's no longer. It only reads.
 */
export async function checkDatabase(
  database: Db,
  results: readonly { name: string }[],
  { lake, overwrite }: Publisher,
): Promise<string[]> {
  const names = [...RESERVED_COLLECTIONS, ...results.map(({ name }) => name)];
  // A result is listed in `published` before its collection is made, so that is read second.
  const existing = (await database.listCollections({}, { nameOnly: true }).toArray()).map(({ name }) => name);
  const entries = await database
    .collection<{ _id: string; lake?: Owner; generated: boolean }>('published')
    .find(BOOKKEEPING.published!)
    .toArray();
  const foreign: string[] = [];
  for (const name of existing) {
    const isListed = entries.some(({ _id }) => _id === name);
    if (!isListed && !names.includes(name)) continue;
    const shapes = [isListed && RESULT_ROW, RESERVED_COLLECTIONS.includes(name) && BOOKKEEPING[name]].filter(
      Boolean,
    );
    if (shapes.length === 0 || (await database.collection(name).findOne({ $nor: shapes as Document[] })))
      foreign.push(name);
  }
  const inTheWay = foreign.filter((name) => names.includes(name));
  const other = entries
    .map((entry) => ({ ...entry.lake, generated: entry.generated }))
    .find((owner) => !mayReplace(lake, owner));
  if (overwrite || (!other && inTheWay.length === 0)) return foreign.filter((name) => !names.includes(name));
  throw new NotOurs(
    other
      ? `this database has the results of ${describeOwner(other)}`
      : `this database has collections that gridlake did not write: ${listed(inTheWay.sort())}`,
    {
      file: `MongoDB database ${database.databaseName}`,
      fix: 'name another database in --mongo, or add --overwrite to replace what is in the way',
    },
  );
}

/** Makes the database this lake's, if `checkDatabase` lets it. */
export async function claimDatabase(
  database: Db,
  results: readonly { name: string }[],
  publisher: Publisher,
): Promise<void> {
  const lost = await checkDatabase(database, results, publisher);
  for (const name of publisher.overwrite ? RESERVED_COLLECTIONS : [])
    await database.collection(name).deleteMany({ $nor: [BOOKKEEPING[name]!] });
  const published = database.collection<{ _id: string }>('published');
  // Only what is listed is ever dropped.
  if (lost.length > 0) await published.deleteMany({ _id: { $in: lost } });
  await published.updateMany({}, { $set: { lake: recorded(publisher.lake) } });
}

/** An entry has `generated` of its own, which is that of its rows. */
export const recorded = ({ id, place }: Owner): Owner => ({ id, place });
