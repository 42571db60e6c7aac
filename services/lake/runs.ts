import { GridlakeError } from '../runtime/errors.js';
import type { Storage } from './storage/storage.js';
import type { LakeWriter } from './writer.js';

export interface RunRecord {
  /** ISO 8601, in UTC. */
  start: string;
  seconds: number;
  /** Hours added or revised, and plants written. */
  rows: number;
  outcome: 'ok' | 'failed';
  error: string | null;
}

const FOLDER = 'runs';

/** Ids sort by time. */
export const runId = (run: Pick<RunRecord, 'start'>): string => run.start.replace(/[-:.]/g, '');

export const recordRun = (writer: LakeWriter, run: RunRecord): Promise<void> =>
  writer.replace(`${FOLDER}/${runId(run)}.json`, `${JSON.stringify(run)}\n`);

/** The oldest first. */
export const runIds = async (storage: Storage): Promise<string[]> =>
  (await storage.list(FOLDER)).flatMap((name) => /^(\d+T\d+Z)\.json$/.exec(name)?.[1] ?? []);

export async function readRun(storage: Storage, id: string): Promise<RunRecord> {
  const path = `${FOLDER}/${id}.json`;
  const content = await storage.read(path);
  try {
    return JSON.parse(String(content)) as RunRecord;
  } catch {
    throw new GridlakeError('this record of a run is damaged', {
      file: storage.locate(path),
      fix: 'delete it',
    });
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
