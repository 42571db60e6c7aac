import { withoutFolders } from '../base/address.js';
import type { Lock } from './lock.js';
import { pack, unpack } from './packed.js';
import { rewriteRuns } from './run-records.js';
import type { Snapshot } from './snapshot.js';
import { rewriteShelves } from './source-archive.js';
import { HISTORY, type Version } from './versions/log.js';

async function rewriteHistory({ storage }: Snapshot, lock: Lock): Promise<void> {
  for (const name of await storage.list(HISTORY)) {
    const content = name.endsWith('.json.gz') && (await storage.read(`${HISTORY}/${name}`));
    const versions = content ? unpack<Version[]>(content) : undefined;
    if (!versions?.some(({ sources }) => sources.some((origin) => withoutFolders(origin) !== origin)))
      continue;
    const cleaned = versions.map((entry) => ({ ...entry, sources: entry.sources.map(withoutFolders) }));
    await lock.replace(`${HISTORY}/${name}`, pack(cleaned));
  }
}

/**
 * Up to format version 3, a lake kept the whole path of a link, which may be its secret. This takes it out of every
 * file but the manifest. Each means the same before and after, so the next writer can repeat it after a kill.
 */
export async function removeOldSecrets(snapshot: Snapshot, lock: Lock): Promise<void> {
  if (snapshot.manifest.olderFormat) await rewriteShelves(snapshot.storage, lock);
  await rewriteHistory(snapshot, lock);
  await rewriteRuns(snapshot.storage, lock);
}
