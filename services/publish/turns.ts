import type { Storage } from '../storage/storage.js';
import type { LakeWriter } from '../lake/writer.js';

/** Publishers take numbered turns under the lake's lock, and no turn has an older version than the one before. */
export interface Turn {
  number: number;
  version: number;
}

const PATH = '_cache/_published';

export async function lastTurn(storage: Storage): Promise<Turn> {
  const [number = 0, version = 0] = (String(await storage.read(PATH)).match(/\d+/g) ?? []).map(Number);
  return { number, version };
}

/** Undefined if a newer version has been published, or this one has been forgotten. Timings are of no version. */
export async function takeTurn({ snapshot, lock }: LakeWriter, version?: number): Promise<Turn | undefined> {
  const last = await lastTurn(snapshot.storage);
  const { version: current, oldest = 0 } = snapshot.manifest;
  if (version !== undefined && (version < oldest || version < Math.min(last.version, current)))
    return undefined;
  const turn = { number: last.number + 1, version: version ?? last.version };
  await lock.replace(PATH, `${JSON.stringify(turn)}\n`);
  return turn;
}
