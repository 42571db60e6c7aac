import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Dataset } from '../../lake/datasets.js';
import { unlessMissing } from '../../base/errors.js';

/** What a result was computed from, through the results that it read too. */
export interface Dependencies {
  /** The code hash of each job. */
  jobs: Record<string, string>;
  datasets: Dataset[];
  /** The stamp of each file or folder outside the lake. */
  files: Record<string, string>;
  /** It rests on something that cannot be checked later, so it is computed every time. */
  untracked?: boolean;
}

export function addDependencies(into: Dependencies, more: Partial<Dependencies>): void {
  into.untracked ||= more.untracked;
  Object.assign(into.jobs, more.jobs);
  Object.assign(into.files, more.files);
  into.datasets = [...new Set([...into.datasets, ...(more.datasets ?? [])])];
}

/** Changes when the file does, or any file in the folder. Undefined when there is none. */
export async function fileStamp(path: string): Promise<string | undefined> {
  const stats = await unlessMissing(stat(path));
  if (!stats?.isDirectory()) return stats && `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  const names = (await readdir(path)).sort();
  return JSON.stringify([names, await Promise.all(names.map((name) => fileStamp(join(path, name))))]);
}
