import { createHash } from 'node:crypto';
import { readWhole } from '../../lake/read-whole.js';
import { PLANTS, PLANTS_PART } from '../../lake/datasets.js';
import { encodeCsv } from '../../lake/formats/csv.js';
import { plantsChange } from '../../lake/versions/compare.js';
import type { PartChange } from '../../lake/versions/log.js';
import { writePart } from '../../lake/write-part.js';
import type { LakeWriter } from '../../lake/writer.js';
import { GridlakeError } from '../../base/errors.js';
import type { ReadTable } from '../read-file.js';
import { readSpill } from './spill.js';

/** The hash that the lake's CSV copy of these plants has, or would have. */
function contentHash({ plantsSpill }: ReadTable): string {
  const hash = createHash('sha256');
  for (const piece of encodeCsv(PLANTS, [readSpill(plantsSpill!)])) hash.update(piece);
  return hash.digest('hex');
}

export function checkSameList(table: ReadTable, other: ReadTable): void {
  if (contentHash(other) === contentHash(table)) return;
  throw new GridlakeError(`it and ${table.name} are different lists of power plants, and a lake holds one`, {
    file: other.name,
    fix: 'ingest them in separate commands, the one to keep last',
  });
}

/** Stages the command's list of plants in place of the lake's, unless they are the same. */
export async function stagePlants(
  writer: LakeWriter,
  tables: readonly ReadTable[],
  { force, folder }: { force: boolean; folder: string },
): Promise<{ written: number; change?: PartChange }> {
  const { snapshot } = writer;
  const table = tables[0]!;
  for (const other of tables.slice(1)) checkSameList(table, other);
  const held = snapshot.manifest.parts.plants[PLANTS_PART];
  const isSame = held !== undefined && contentHash(table) === held.files.csv!.sha256;
  if (isSame && !force) return { written: 0 };
  await writer.stage([await writePart('plants', PLANTS_PART, [readSpill(table.plantsSpill!)], folder)]);
  if (isSame) return { written: table.rows };
  const before = held && (await readWhole(await snapshot.intactCopy('plants', PLANTS_PART)));
  return { written: table.rows, change: plantsChange(PLANTS_PART, before, folder) };
}
