import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isKnownDead, processTag } from './process-alive.js';

const PREFIX = 'gridlake-scratch-';
const inUse = new Set<string>();

process.once('exit', () => inUse.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

function removeWhatKilledProcessesLeft(): void {
  for (const name of readdirSync(tmpdir())) {
    if (!name.startsWith(PREFIX) || !isKnownDead(name.slice(PREFIX.length))) continue;
    // It may be another user's, which is theirs to remove.
    void rm(join(tmpdir(), name), { recursive: true, force: true }).catch(() => {});
  }
}

/** Lends `work` a private temporary folder, and removes it afterwards. */
export async function withScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  removeWhatKilledProcessesLeft();
  const folder = join(tmpdir(), `${PREFIX}${processTag}-${randomUUID().slice(0, 8)}`);
  mkdirSync(folder, { mode: 0o700 });
  inUse.add(folder);
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
    inUse.delete(folder);
  }
}
