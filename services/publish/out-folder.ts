import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Lock } from '../lake/lock.js';
import { unlessMissing } from '../base/errors.js';
import { replaceFile } from '../base/rename.js';

export const DEFAULT_OUT = './results';
/** Says which lake wrote each file of the folder. */
export const LEDGER = '.gridlake-ledger.json';
/** Each write mostly waits for the disk. */
export const WRITES_AT_ONCE = 4;

export const readOutput = (out: string, name: string): Promise<string | undefined> =>
  unlessMissing(readFile(join(out, name), 'utf8'));

/** A run that was paused may still be about to put one of these in place. Without its draft, it cannot. */
export async function removeDrafts(out: string): Promise<void> {
  for (const name of (await unlessMissing(readdir(out))) ?? [])
    if (/\.(csv|html|(gridlake-ledger|provenance)\.json)\.\d+\.gridlake-draft$/.test(name))
      await rm(join(out, name), { force: true });
}

/** Replaces a file of the output folder in one step, and returns its full path. With a lock, only while that is held. */
export async function writeOutput(out: string, name: string, content: string, lock?: Lock): Promise<string> {
  const path = resolve(out, name);
  if ((await readOutput(out, name)) === content) return path;
  const write = async (draft: string): Promise<void> => {
    await writeFile(draft, content);
    if (lock && !(await lock.isHeld())) throw lock.lost();
  };
  await replaceFile(path, write, `.${name}.${process.pid}.gridlake-draft`);
  return path;
}
