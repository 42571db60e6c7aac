import { randomUUID } from 'node:crypto';
import type { Result } from '../../base/columns/schema.js';
import type { Owner } from '../owner.js';
import { documentsOf, indexesOf } from './documents.js';
import type { Fence } from './fence.js';
import { recorded } from './ownership.js';

/** What the `published` collection says of each result's collection. */
interface Published {
  _id: string;
  sha256: string | null;
  rows: number;
  generated: boolean;
  date: Date;
  turn?: number;
  lake?: Owner;
}

const STAGING = '_staging_';

const publishedIn = ({ database }: Fence) => database.collection<Published>('published');

/** Marks the result as this turn's, unless a later one has it. */
const claim = (fence: Fence, _id: string, lake: Owner): Promise<boolean> =>
  fence.passes(
    publishedIn(fence).updateOne(
      { _id, ...fence.notLater },
      {
        $set: { turn: fence.turn },
        $setOnInsert: { generated: lake.generated ?? false, lake: recorded(lake) },
      },
      { upsert: true },
    ),
  );

const isOvertaken = async (fence: Fence, _id: string): Promise<boolean> =>
  (await publishedIn(fence).countDocuments({ _id, ...fence.notLater })) === 0;

/** Fills a collection that nobody reads, and renames it over the old one in one step. */
async function replaceCollection(fence: Fence, result: Result): Promise<void> {
  const { database } = fence;
  const staging = await database.createCollection(`${STAGING}${result.name}.${randomUUID().slice(0, 8)}`);
  const indexes = indexesOf(result.columns);
  if (indexes.length > 0) await staging.createIndexes(indexes);
  // A write concern given here replaces the URI's whole. The count below needs the rows to be acknowledged.
  const { w, wtimeoutMS } = database.writeConcern ?? {};
  const writeConcern = { w: w === 0 ? 1 : w, wtimeoutMS, journal: true };
  if (result.rows.length > 0) await staging.insertMany(documentsOf(result), { writeConcern });
  // Another publisher may have dropped it midway, and later inserts would then have made it anew.
  if ((await staging.countDocuments()) !== result.rows.length)
    throw new Error('another gridlake is publishing there too');
  if (await isOvertaken(fence, result.name)) await staging.drop();
  else await staging.rename(result.name, { dropTarget: true, writeConcern });
}

/** Brings each result's collection up to date, and returns how many had to be written. */
export async function publishResults(
  fence: Fence,
  results: readonly (Result & { sha256: string })[],
  { lake, force, skipped }: { lake: Owner; force: boolean; skipped: readonly string[] },
): Promise<number> {
  const { database, notLater } = fence;
  const { generated = false } = lake;
  const published = publishedIn(fence);
  const mine = [];
  for (const result of results) if (await claim(fence, result.name, lake)) mine.push(result);
  // Without its staging collection, an earlier publisher that was paused cannot put it in place.
  const staged = (await database.listCollections({}, { nameOnly: true }).toArray()).map(({ name }) => name);
  for (const { name: _id } of mine) {
    const theirs = staged.filter((name) => name.startsWith(`${STAGING}${_id}.`));
    if (theirs.length > 0 && !(await isOvertaken(fence, _id)))
      for (const name of theirs) await database.dropCollection(name);
  }

  const before = new Map((await published.find().toArray()).map((entry) => [entry._id, entry]));
  for (const { _id, generated: was, turn = 0 } of before.values()) {
    // Generated and real results are never side by side.
    const isOld = skipped.includes(_id) || (was !== generated && !results.some(({ name }) => name === _id));
    if (!isOld || turn > fence.turn) continue;
    await database.dropCollection(_id);
    await published.deleteOne({ _id });
  }

  let written = 0;
  for (const result of mine) {
    const { name: _id, sha256, rows } = result;
    const was = before.get(_id);
    const same = was?.sha256 === sha256 && was.generated === generated;
    if (
      !force &&
      same &&
      rows.length > 0 &&
      (await database.collection(_id).countDocuments()) === rows.length
    )
      continue;
    // Without its hash, a result that is cut off here is published again by the next run.
    await published.updateOne({ _id, ...notLater }, { $set: { sha256: null } });
    await replaceCollection(fence, result).catch(async (error: unknown) => {
      if (!(await isOvertaken(fence, _id))) throw error;
    });
    await published.updateOne(
      { _id, ...notLater },
      { $set: { sha256, rows: rows.length, generated, date: new Date() } },
    );
    written++;
  }
  return written;
}
