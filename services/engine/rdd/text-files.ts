import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';

/** The file itself, or the files of a folder without those that Hadoop hides. */
export async function textFiles(path: string): Promise<string[]> {
  if (!(await stat(path)).isDirectory()) return [path];
  const entries = await readdir(path, { withFileTypes: true });
  const names = entries
    .filter((entry) => !entry.isDirectory() && !/^[._]/.test(entry.name))
    .map((entry) => entry.name);
  return names.sort().map((name) => join(path, name));
}
