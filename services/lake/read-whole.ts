import { readFileSync } from 'node:fs';
import type { Batch } from '../base/columns/batch.js';
import { concat } from '../base/columns/reshape.js';
import { damagedFile, WRONG_HASH } from '../storage/damage.js';
import { fromPlain, type PlainRows, unpack } from './packed.js';
import { type HeldPart, readPart } from './read-part.js';

/** A part as one batch, with its steps if it has any. */
export async function readWhole(file: HeldPart, names?: readonly string[]): Promise<Batch> {
  const batches: Batch[] = [];
  for await (const batch of readPart(file, names)) batches.push(batch);
  const rows = batches.length === 1 && file.dataset === 'series' ? batches[0]! : concat(batches);
  if (file.steps === undefined) return rows;
  const steps = unpack<PlainRows>(readFileSync(file.steps));
  if (!steps) throw damagedFile({ file: file.steps, problem: WRONG_HASH });
  return { length: rows.length, columns: { ...rows.columns, ...fromPlain(steps).columns } };
}
