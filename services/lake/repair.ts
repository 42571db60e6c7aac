import type { Batch } from '../columns/batch.js';
import { withScratch } from '../runtime/scratch.js';
import { readPart } from './read-part.js';
import type { Damage } from './snapshot.js';
import { writePart } from './write-part.js';
import type { LakeWriter } from './writer.js';

/** Writes each damaged part again from a format whose hash holds. */
export async function repair(writer: LakeWriter, damages: readonly Damage[]): Promise<void> {
  const parts = new Map(damages.map((damage) => [`${damage.dataset}/${damage.part}`, damage]));
  await withScratch(async (scratch) => {
    for (const { dataset, part } of parts.values()) {
      const batches: Batch[] = [];
      for await (const batch of readPart(await writer.snapshot.intactCopy(dataset, part)))
        batches.push(batch);
      await writer.stage(await writePart(dataset, part, batches, scratch));
    }
  });
  await writer.commit({});
}
