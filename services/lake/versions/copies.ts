import { randomUUID } from 'node:crypto';
import { copyFile } from 'node:fs/promises';
import { DAY_MS } from '../../base/durations.js';
import { isKnownDead, processTag } from '../../base/process-alive.js';
import { withScratch } from '../../base/scratch.js';
import type { Storage } from '../../storage/storage.js';

const PREFIX = '_reading-';

/** Where a reader keeps files of a version that the lake no longer has in place. */
export interface Copies {
  folder: string;
  /** Spark's executors may see nothing of this machine, so they get such a file beside the lake's own. */
  forCluster: (path: string) => Promise<string>;
}

export function withCopies<T>(storage: Storage, work: (copies: Copies) => Promise<T>): Promise<T> {
  const shared = `${PREFIX}${processTag}-${randomUUID().slice(0, 8)}`;
  const uris = new Map<string, Promise<string>>();
  async function share(path: string): Promise<string> {
    const [draft, place] = [`${path}.shared`, `${shared}/${uris.size}${path.slice(path.lastIndexOf('.'))}`];
    await copyFile(path, draft);
    // A reader who may not write there needs executors that see its temporary folder.
    return storage.put(place, draft).then(
      () => storage.clusterUri(place),
      () => `file:${path}`,
    );
  }
  const forCluster = (path: string): Promise<string> =>
    uris.get(path) ?? uris.set(path, share(path)).get(path)!;
  return withScratch((folder) => work({ folder, forCluster })).finally(
    () => uris.size > 0 && storage.remove(shared).catch(() => {}),
  );
}

/** The folders of readers that were killed. */
export async function abandonedCopies(storage: Storage): Promise<string[]> {
  const found: string[] = [];
  for (const name of (await storage.list('')).filter((each) => each.startsWith(PREFIX))) {
    const modified = (await storage.stat(name))?.modified ?? Date.now();
    if (isKnownDead(name.slice(PREFIX.length)) || Date.now() - modified > DAY_MS) found.push(name);
  }
  return found;
}
