import { withScratch } from '../base/scratch.js';
import { readWhole } from './read-whole.js';
import { baseOf } from './datasets.js';
import { fetchedWithout } from './feed-states.js';
import { partsOf } from './manifest.js';
import type { Damage } from './snapshot.js';
import { writePart } from './write-part.js';
import type { LakeWriter } from './writer.js';

/**
 * Writes each damaged part again from a format whose hash holds. Damaged steps and series have no copy, so they go.
 * The figures stay, and their series are fetched again.
 */
export async function repair(writer: LakeWriter, damages: readonly Damage[]): Promise<void> {
  const { snapshot } = writer;
  const bases = new Map(
    damages.map(({ dataset, part }) => [`${dataset}/${baseOf(part)}`, { dataset, base: baseOf(part) }]),
  );
  await withScratch(async (scratch) => {
    for (const { dataset, base } of bases.values()) {
      if (dataset === 'series') {
        await writer.drop(dataset, base);
        continue;
      }
      for (const part of partsOf(snapshot.manifest, dataset, base)) {
        const hasSteps = !damages.some((damage) => damage.part === part && damage.format === 'steps');
        const rows = await readWhole(await snapshot.intactCopy(dataset, part, hasSteps));
        await writer.stage([await writePart(dataset, part, [rows], scratch)]);
      }
    }
  });
  const lost = damages.flatMap(({ dataset, part }) =>
    dataset === 'series' ? { table: baseOf(part), from: -Infinity, until: Infinity } : [],
  );
  await writer.commit({ fetched: fetchedWithout(snapshot.manifest, lost) });
}
