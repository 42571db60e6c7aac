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

export const recordRun = (writer: LakeWriter, run: RunRecord): Promise<void> =>
  writer.replace(`${FOLDER}/${run.start.replace(/[-:.]/g, '')}.json`, `${JSON.stringify(run)}\n`);

/** The newest first. */
export async function lastRuns(storage: Storage, count: number): Promise<RunRecord[]> {
  const names = (await storage.list(FOLDER)).filter((name) => /^\d+T\d+Z\.json$/.test(name));
  const runs: RunRecord[] = [];
  for (const name of names.reverse().slice(0, count)) {
    const path = `${FOLDER}/${name}`;
    const content = await storage.read(path);
    try {
      if (content) runs.push(JSON.parse(content.toString()) as RunRecord);
    } catch {
      throw new GridlakeError('this record of a run is damaged', {
        file: storage.locate(path),
        fix: 'delete it',
      });
    }
  }
  return runs;
}
