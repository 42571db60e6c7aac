import { randomUUID } from 'node:crypto';
import type { Db } from 'mongodb';
import type { Result } from '../../columns/schema.js';
import { isBuiltIn } from '../stored-result.js';
import { documentsOf, indexesOf } from './documents.js';

/** What the `published` collection says of each result's collection. */
interface Published {
  _id: string;
  sha256: string | null;
  rows: number;
  generated: boolean;
  built_in: boolean;
  date: Date;
}

const STAGING = '_staging_';

/** Fills a collection that nobody reads, and renames it over the old one in one step. */
async function replaceCollection(database: Db, result: Result): Promise<void> {
  const prefix = `${STAGING}${result.name}.`;
  for (const { name } of await database.listCollections({}, { nameOnly: true }).toArray()) {
    if (name.startsWith(prefix)) await database.dropCollection(name);
  }
  const staging = await database.createCollection(prefix + randomUUID().slice(0, 8));
  const indexes = indexesOf(result.columns);
  if (indexes.length > 0) await staging.createIndexes(indexes);
  // A write concern given here replaces the URI's whole. The count below needs the rows to be acknowledged.
  const { w, wtimeoutMS } = database.writeConcern ?? {};
  const writeConcern = { w: w === 0 ? 1 : w, wtimeoutMS, journal: true };
  if (result.rows.length > 0) await staging.insertMany(documentsOf(result), { writeConcern });
  // Another publisher may have dropped it midway, and later inserts would then have made it anew.
  if ((await staging.countDocuments()) !== result.rows.length)
    throw new Error('another gridlake is publishing there too');
  await staging.rename(result.name, { dropTarget: true, writeConcern });
}

/** Brings each result's collection up to date, and returns how many had to be written. */
export async function publishResults(
  database: Db,
  results: readonly (Result & { sha256: string })[],
  { generated, force }: { generated: boolean; force: boolean },
): Promise<number> {
  const published = database.collection<Published>('published');
  const before = new Map((await published.find().toArray()).map((entry) => [entry._id, entry]));
  // Generated and real results are never side by side.
  for (const { _id, generated: was } of before.values()) {
    if (was === generated || results.some(({ name }) => name === _id)) continue;
    await database.dropCollection(_id);
    await published.deleteOne({ _id });
  }

  let written = 0;
  for (const result of results) {
    const { name: _id, sha256, rows } = result;
    const built_in = isBuiltIn(result);
    const was = before.get(_id);
    const same = was?.sha256 === sha256 && was.generated === generated && was.built_in === built_in;
    if (
      !force &&
      same &&
      rows.length > 0 &&
      (await database.collection(_id).countDocuments()) === rows.length
    )
      continue;
    // Without its hash, a result that is cut off here is published again by the next run.
    await published.updateOne(
      { _id },
      { $set: { sha256: null }, $setOnInsert: { generated } },
      { upsert: true },
    );
    await replaceCollection(database, result);
    await published.updateOne(
      { _id },
      { $set: { sha256, rows: rows.length, generated, built_in, date: new Date() } },
    );
    written++;
  }
  return written;
}
