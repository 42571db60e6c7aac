import { withoutSecretsIn } from '../base/address.js';
import { mapConcurrently } from '../base/concurrency.js';
import { MINUTE_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import type { Lock } from './lock.js';
import type { Snapshot } from './snapshot.js';
import type { Storage } from '../storage/storage.js';

export interface RunRecord {
  /** ISO 8601, in UTC. */
  start: string;
  seconds: number;
  /** Hours added or revised, and plants written. */
  rows: number;
  outcome: 'ok' | 'failed';
  error: string | null;
  /** The files and feeds that it went on without, each with the reason. */
  leftOut?: string;
}

class DamagedRun extends GridlakeError {}

const FOLDER = 'runs';
const MOST_RUNS = 200;

/** Ids sort by time. */
export const runId = (run: Pick<RunRecord, 'start'>): string => run.start.replace(/[-:.]/g, '');

/** An id from here on was given under a wrong clock. */
export const futureId = (): string => runId({ start: new Date(Date.now() + MINUTE_MS).toISOString() });

/** The oldest first. Those dated in the future count as the oldest, or they would hide every run until then. */
export async function runIds(storage: Storage): Promise<string[]> {
  const ids = (await storage.list(FOLDER)).flatMap((name) => /^(\d+T\d+Z)\.json$/.exec(name)?.[1] ?? []);
  const future = futureId();
  return [...ids.filter((id) => id >= future), ...ids.filter((id) => id < future)];
}

export async function recordRun(
  { lock, snapshot }: { lock: Lock; snapshot: Snapshot },
  run: RunRecord,
): Promise<void> {
  await lock.replace(`${FOLDER}/${runId(run)}.json`, `${JSON.stringify(run)}\n`);
  const surplus = (await runIds(snapshot.storage)).slice(0, -MOST_RUNS);
  await mapConcurrently(surplus, 8, (id) => lock.discard(`${FOLDER}/${id}.json`));
}

export const hasRun = async (storage: Storage, id: string): Promise<boolean> =>
  (await storage.stat(`${FOLDER}/${id}.json`)) !== undefined;

export async function readRun(storage: Storage, id: string): Promise<RunRecord> {
  const path = `${FOLDER}/${id}.json`;
  const content = await storage.read(path);
  try {
    return JSON.parse(String(content), (_, value: unknown) =>
      typeof value === 'string' ? withoutSecretsIn(value) : value,
    ) as RunRecord;
  } catch {
    throw new DamagedRun('this record of a run is damaged', {
      file: storage.locate(path),
      fix: 'delete it',
    });
  }
}

/** Stores each failure as it is read today. */
export async function rewriteRuns(storage: Storage, lock: Lock): Promise<void> {
  for (const id of await runIds(storage)) {
    // A damaged record must not stop a commit.
    const run = await readRun(storage, id).catch((error: unknown) => {
      if (!(error instanceof DamagedRun)) throw error;
    });
    if (run?.error || run?.leftOut) await lock.replace(`${FOLDER}/${id}.json`, `${JSON.stringify(run)}\n`);
  }
}

/** The newest first. */
export async function lastRuns(storage: Storage, count: number): Promise<RunRecord[]> {
  return Promise.all(
    (await runIds(storage))
      .slice(-count)
      .reverse()
      .map((id) => readRun(storage, id)),
  );
}
