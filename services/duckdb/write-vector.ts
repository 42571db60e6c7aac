import type { Vector } from '@duckdb/node-bindings';
import { duckdb } from './bindings.js';

/** Copies numbers into a vector of the same width. A NaN becomes null. */
export function writeNumbers(vector: Vector, numbers: Float64Array | Uint32Array): void {
  duckdb().copy_data_to_vector(
    vector,
    0,
    numbers.buffer as ArrayBuffer,
    numbers.byteOffset,
    numbers.byteLength,
  );
  if (numbers instanceof Uint32Array) return;
  let validity: Uint8Array<ArrayBuffer> | undefined;
  for (let row = 0; row < numbers.length; row++) {
    if (!Number.isNaN(numbers[row])) continue;
    validity ??= new Uint8Array(Math.ceil(numbers.length / 64) * 8).fill(255);
    validity[row >> 3]! &= ~(1 << (row & 7));
  }
  if (!validity) return;
  duckdb().vector_ensure_validity_writable(vector);
  duckdb().copy_data_to_vector_validity(vector, 0, validity.buffer, 0, validity.length);
}
