import { mkdir, open, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { GENERATED_SOURCE } from '../../lake/datasets.js';
import { GridlakeError, messageOf } from '../../base/errors.js';
import { replaceFile } from '../../base/rename.js';

const PEEK_BYTES = 1024;

const cannotWrite = (file: string, error: unknown): GridlakeError =>
  new GridlakeError(`the sample cannot be written: ${messageOf(error)}`, {
    file,
    fix: 'choose a folder that you can write to, with 4 MB free for each zone',
  });

/** Judges by the first and the last row, so a generated file with other rows appended is not ours either. */
async function isGenerated(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    const linesAt = async (position: number) => {
      const { buffer, bytesRead } = await file.read(Buffer.alloc(PEEK_BYTES), 0, PEEK_BYTES, position);
      return buffer.toString('utf8', 0, bytesRead).trimEnd().split('\n');
    };
    const { size } = await file.stat();
    const rows = [(await linesAt(0))[1], (await linesAt(Math.max(0, size - PEEK_BYTES))).at(-1)];
    return rows.every((row) => row?.includes(`,${GENERATED_SOURCE},`));
  } finally {
    await file.close();
  }
}

/** Makes the folder and checks that the named files may be written. Returns the other names in it. */
export async function claimFolder(folder: string, names: readonly string[]): Promise<string[]> {
  // Some file systems ignore case.
  const wanted = new Set(names.map((name) => name.toLowerCase()));
  const others: string[] = [];
  try {
    await mkdir(folder, { recursive: true });
    for (const entry of await readdir(folder, { withFileTypes: true })) {
      const path = join(folder, entry.name);
      if (!wanted.has(entry.name.toLowerCase())) others.push(entry.name);
      else if (!entry.isFile() || !(await isGenerated(path))) {
        throw new GridlakeError('the sample would replace this file, which it did not generate', {
          file: path,
          fix: 'choose another folder, or move the file away. Nothing was written.',
        });
      }
    }
  } catch (error) {
    throw error instanceof GridlakeError ? error : cannotWrite(folder, error);
  }
  return others;
}

/** An interrupted run leaves no half-written file under a real name. */
export async function writeWhole(path: string, content: string | Buffer): Promise<void> {
  await replaceFile(path, (draft) => writeFile(draft, content)).catch((error: unknown) => {
    throw cannotWrite(path, error);
  });
}
