import { createHash } from 'node:crypto';
import { PLANTS, PLANTS_PART } from '../../lake/datasets.js';
import { encodeCsv } from '../../lake/formats/csv.js';
import { writePart } from '../../lake/write-part.js';
import type { LakeWriter } from '../../lake/writer.js';
import { GridlakeError } from '../../runtime/errors.js';
import type { ReadTable } from '../read-file.js';
import { readSpill } from './spill.js';

/** The hash that the lake's CSV copy of these plants has, or would have. */
function contentHash({ plantsSpill }: ReadTable): string {
  const hash = createHash('sha256');
  for (const piece of encodeCsv(PLANTS, [readSpill(plantsSpill!)])) hash.update(piece);
  return hash.digest('hex');
}

/** Stages the command's list of plants in place of the lake's, unless they are the same. */
export async function stagePlants(
  writer: LakeWriter,
  [table, ...others]: readonly ReadTable[],
  { force, folder }: { force: boolean; folder: string },
): Promise<{ written: number; replaced: boolean }> {
  if (!table) return { written: 0, replaced: false };
  const held = writer.snapshot.manifest.parts.plants[PLANTS_PART]?.files.csv.sha256;
  const hash = held !== undefined || others.length > 0 ? contentHash(table) : '';
  const different = others.find((other) => contentHash(other) !== hash);
  if (different) {
    throw new GridlakeError(
      `it and ${table.name} are different lists of power plants, and a lake holds one`,
      {
        file: different.name,
        fix: 'ingest them in separate commands, the one to keep last',
      },
    );
  }
  if (hash === held && !force) return { written: 0, replaced: false };
  await writer.stage(await writePart('plants', PLANTS_PART, [readSpill(table.plantsSpill!)], folder));
  return { written: table.rows, replaced: hash !== held };
}
