import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { unlessMissing } from '../runtime/errors.js';
import { renamePatiently } from '../runtime/rename.js';

export const DEFAULT_OUT = './results';

export const readOutput = (out: string, name: string): Promise<string | undefined> =>
  unlessMissing(readFile(join(out, name), 'utf8'));

/** Replaces a file of the output folder in one step, and returns its full path. */
export async function writeOutput(out: string, name: string, content: string): Promise<string> {
  const path = resolve(out, name);
  if ((await readOutput(out, name)) === content) return path;
  await mkdir(out, { recursive: true });
  const draft = join(out, `.${name}.${process.pid}`);
  try {
    await writeFile(draft, content);
    await renamePatiently(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
  return path;
}
