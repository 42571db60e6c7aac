import { deserialize, serialize } from 'node:v8';
import { GridlakeError, messageOf } from '../../base/errors.js';
import { type FlatRecords, fromFlat, toFlat } from './flat-records.js';
import { requireHeap } from './heap-guard.js';

/** Records cross threads in blocks of at most this many. */
export const BLOCK_RECORDS = 8192;
// Objects take several times their serialised size.
const HEAP_PER_BYTE = 4;

export function encodeValue(value: unknown): Uint8Array {
  try {
    return serialize(value);
  } catch (error) {
    throw new GridlakeError(`a value cannot be sent between tasks: ${messageOf(error)}`, {
      fix: 'keep records and broadcast values to plain data: no functions or promises',
    });
  }
}

export const encodeBlock = (records: readonly unknown[]): Uint8Array =>
  encodeValue(toFlat(records) ?? records);

export function decodeBlock<T = unknown>(block: Uint8Array): T[] {
  const decoded = deserialize(block) as unknown[] | FlatRecords;
  return (Array.isArray(decoded) ? decoded : fromFlat(decoded)) as T[];
}

export function decodeBlocks<T>(blocks: readonly Uint8Array[]): T[] {
  const records: T[] = [];
  for (const block of blocks) {
    requireHeap(block.length * HEAP_PER_BYTE);
    for (const record of decodeBlock<T>(block)) records.push(record);
  }
  return records;
}

export function inBlocks<T>(records: readonly T[]): T[][] {
  const count = Math.ceil(records.length / BLOCK_RECORDS);
  return Array.from({ length: count }, (_, index) =>
    records.slice(index * BLOCK_RECORDS, (index + 1) * BLOCK_RECORDS),
  );
}

/** A copy that is handed to workers by reference. */
export function inSharedMemory(bytes: Uint8Array): Uint8Array {
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  return shared;
}
