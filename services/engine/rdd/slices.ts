import { encodeBlock, inBlocks } from './blocks.js';
import type { BlocksInput } from './scheduler.js';

/** Splits values that the main thread holds into even, consecutive partitions. */
export function slices(values: readonly unknown[], count: number): BlocksInput<Uint8Array>[] {
  const edge = (index: number): number => Math.floor((index * values.length) / count);
  return Array.from({ length: count }, (_, index) => ({
    kind: 'blocks',
    blocks: inBlocks(values.slice(edge(index), edge(index + 1))).map((records) => ({
      bucket: 0,
      records: records.length,
      ref: encodeBlock(records),
    })),
  }));
}
