import { randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, GridlakeError } from './errors.js';

// Windows refuses to move or replace a file that is open. A virus scanner lets go in a moment, a spreadsheet does not.
const IN_USE = process.platform === 'win32' ? ['EPERM', 'EBUSY', 'EACCES'] : ['EPERM', 'EBUSY'];
const PAUSES_MS = [10, 30, 100, 300, 600, 1000];

export class FileInUse extends GridlakeError {}

/** `shown` is the file that a person may have open. */
export async function renamePatiently(from: string, to: string, shown = to): Promise<void> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await fs.rename(from, to);
    } catch (error) {
      if (!IN_USE.includes(codeOf(error) ?? '')) throw error;
      if (attempt < PAUSES_MS.length) await sleep(PAUSES_MS[attempt]);
      else
        throw new FileInUse('it cannot be replaced, as when another program has it open', {
          file: shown,
          fix: 'close it there, and run the command again',
        });
    }
  }
}

export const newDraftName = (): string => `.gridlake-${randomUUID()}`;

/** Has a draft written beside the file, and renames it into place, so that a failure leaves what was there. */
export async function replaceFile(
  path: string,
  write: (draft: string) => Promise<void>,
  draftName = newDraftName(),
): Promise<void> {
  const draft = join(dirname(path), draftName);
  await fs.mkdir(dirname(path), { recursive: true });
  try {
    await write(draft);
    await renamePatiently(draft, path);
  } finally {
    await fs.rm(draft, { force: true });
  }
}
