import { BLOCK_RECORDS, decodeBlock } from './blocks.js';
import { compareKeys } from './keys.js';
import type { Emit } from './lineage.js';
import type { BlockInfo } from './stage.js';

/** The keys after `after`, up to and including `upTo`. A missing bound is open. */
export interface KeyRange {
  descending: boolean;
  after?: [unknown];
  upTo?: [unknown];
}

const MOST_CUTS = 16;

const order = (descending: boolean, a: unknown, b: unknown): number =>
  descending ? compareKeys(b, a) : compareKeys(a, b);

/** Whether any key from `first` to `last` can be in the range. */
export const overlaps = ({ descending, after, upTo }: KeyRange, first: unknown, last: unknown): boolean =>
  (!after || order(descending, last, after[0]) > 0) && (!upTo || order(descending, first, upTo[0]) <= 0);

/** Splits sorted blocks into ranges of about equal size. Their last keys are the sample, so no extra pass is run. */
export function splitIntoRanges(
  blocks: readonly BlockInfo[],
  count: number,
  descending: boolean,
): KeyRange[] {
  const sorted = blocks.toSorted((a, b) => order(descending, a.keys![1], b.keys![1]));
  const total = sorted.reduce((sum, block) => sum + block.records, 0);
  const bounds: [unknown][] = [];
  let seen = 0;
  for (const block of sorted) {
    seen += block.records;
    while (bounds.length < count - 1 && seen >= (total * (bounds.length + 1)) / count)
      bounds.push([block.keys![1]]);
  }
  // Where few records lie in blocks that all overlap, every range would decode them all. The first takes them.
  const cuts = [...new Set(bounds.flat())];
  const isCutOften = ({ keys }: BlockInfo): boolean =>
    cuts.filter((cut) => order(descending, keys![0], cut) <= 0 && order(descending, cut, keys![1]) < 0)
      .length > MOST_CUTS;
  if (total <= BLOCK_RECORDS && sorted.some(isCutOften)) bounds.fill([sorted.at(-1)!.keys![1]]);
  return Array.from({ length: count }, (_, index) => ({
    descending,
    after: bounds[index - 1],
    upTo: bounds[index],
  }));
}

/** Emits a block's records, or with a range only the pairs in it. Returns how many records the block has. */
export function emitBlock(block: Uint8Array, range: KeyRange | undefined, emit: Emit<unknown>): number {
  const records = decodeBlock<[unknown, unknown]>(block);
  for (const record of records) if (!range || overlaps(range, record[0], record[0])) emit(record);
  return records.length;
}
