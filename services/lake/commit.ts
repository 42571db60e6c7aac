import { mapConcurrently } from '../runtime/concurrency.js';
import { type Dataset, type Format, partPath } from './datasets.js';
import { MANIFEST_PATH, parseManifest } from './manifest.js';
import type { Storage } from './storage/storage.js';

// New files wait in the staging folder. Once the new manifest is there too, the commit is decided, and
// whoever holds the lock moves everything into place, the manifest last. Before that, staging is waste.

export const STAGING = '_gridlake-staging';
export const DECIDED_MANIFEST = `${STAGING}/${MANIFEST_PATH}`;
const STAGED_PART = /^(electricity|plants)\.(\w+)\.(parquet|avro|csv)$/;

export const stagedPath = (dataset: Dataset, part: string, format: Format): string =>
  `${STAGING}/${dataset}.${part}.${format}`;

/** Finishes a decided commit or undoes an undecided one. Safe to repeat after a kill at any point. */
export async function settleStaging(storage: Storage): Promise<void> {
  const decided = await storage.read(DECIDED_MANIFEST);
  if (decided) {
    // Refuses to finish the commit of a newer gridlake.
    parseManifest(decided, storage.locate(DECIDED_MANIFEST));
    await mapConcurrently(await storage.list(STAGING), 8, async (name) => {
      const [, dataset, part, format] = STAGED_PART.exec(name) ?? [];
      if (part)
        await storage.rename(`${STAGING}/${name}`, partPath(dataset as Dataset, part, format as Format));
    });
    await storage.rename(DECIDED_MANIFEST, MANIFEST_PATH);
  }
  await storage.remove(STAGING);
}
