import type { Vector } from '@duckdb/node-bindings';
import { duckdb } from './bindings.js';

function markNulls(vector: Vector, length: number, nullRows: readonly number[]): void {
  if (nullRows.length === 0) return;
  const validity = new Uint8Array(Math.ceil(length / 64) * 8).fill(255);
  for (const row of nullRows) validity[row >> 3]! &= ~(1 << (row & 7));
  duckdb().vector_ensure_validity_writable(vector);
  duckdb().copy_data_to_vector_validity(vector, 0, validity.buffer, 0, validity.length);
}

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
  const nullRows: number[] = [];
  for (let row = 0; row < numbers.length; row++) if (Number.isNaN(numbers[row])) nullRows.push(row);
  markNulls(vector, numbers.length, nullRows);
}

export function writeTexts(vector: Vector, texts: readonly (string | null)[]): void {
  const nullRows: number[] = [];
  texts.forEach((text, row) => {
    if (text === null) nullRows.push(row);
    else duckdb().vector_assign_string_element_len(vector, row, Buffer.from(text));
  });
  markNulls(vector, texts.length, nullRows);
}
