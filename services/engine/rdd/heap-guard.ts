import { getHeapStatistics } from 'node:v8';
import { isMainThread } from 'node:worker_threads';
import { outOfMemory } from '../../base/threads.js';

/** About what one value of a row object takes. */
export const HEAP_PER_CELL = 32;

const CHECK_EVERY = 4096;
// The limit counts the young generation too, which cannot take what the old one has no room for. It is this large
// at most, and less on a small machine.
const YOUNG_BYTES = (parseInt(process.versions.node) >= 24 ? 192 : 48) * 2 ** 20;
let untilCheck = CHECK_EVERY;

/** Throws unless the heap has room for `bytes` more. */
export function requireHeap(bytes: number): void {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  if (used + bytes > Math.max(limit - YOUNG_BYTES, limit / 4) * 0.85) throw outOfMemory();
}

/** Called for each record that is kept. A worker that runs out is stopped by Node; the main thread would abort. */
export function guardHeap(): void {
  if (--untilCheck > 0) return;
  untilCheck = CHECK_EVERY;
  if (isMainThread) requireHeap(0);
}
