import { type Db, MongoServerError } from 'mongodb';

const DUPLICATE_KEY = 11000;
const MARKED = ['published', 'recent_hours'];

/** Keeps a publisher that was paused from writing over a later one. Each marks its documents with its `turn`. */
export class Fence {
  /** Matches the documents that no later publisher has marked. */
  readonly notLater: { turn: { $not: { $gt: number } } };

  private constructor(
    readonly database: Db,
    readonly turn: number,
  ) {
    this.notLater = { turn: { $not: { $gt: turn } } };
  }

  /** A turn that the lake has not given is of another lake, or from before a backup was put back, and counts for nothing. */
  static async raise(database: Db, turn: number, lastOfLake: () => Promise<number>): Promise<Fence> {
    for (const collection of MARKED.map((name) => database.collection(name))) {
      const later = (await collection.distinct('turn', { turn: { $gt: turn } })) as number[];
      const last = later.length > 0 ? await lastOfLake() : 0;
      const foreign = later.filter((each) => each > last);
      if (foreign.length > 0)
        await collection.updateMany({ turn: { $in: foreign } }, { $unset: { turn: '' } });
    }
    return new Fence(database, turn);
  }

  /** False if an upsert met a document that a later publisher has marked. */
  async passes(upsert: Promise<unknown>): Promise<boolean> {
    try {
      await upsert;
      return true;
    } catch (error) {
      if (error instanceof MongoServerError && error.code === DUPLICATE_KEY) return false;
      throw error;
    }
  }
}
