import type { Vector } from '@duckdb/node-bindings';
import type { TextColumn } from '../columns/batch.js';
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

/** Hands DuckDB each distinct text once. The other rows get a copy of the four words by which it refers to that. */
export function writeCodedTexts(vector: Vector, { codes, values }: TextColumn): void {
  const firstRows = new Map<number, number>();
  const nullRows: number[] = [];
  for (let row = 0, above = -1; row < codes.length; row++) {
    const code = codes[row]!;
    if (values[code] === null) nullRows.push(row);
    else if (code !== above && !firstRows.has(code)) {
      firstRows.set(code, row);
      duckdb().vector_assign_string_element_len(vector, row, Buffer.from(values[code]!));
    }
    above = code;
  }
  const { buffer, byteOffset } = duckdb().vector_get_data(vector, codes.length * 16);
  const assigned = new Int32Array(buffer, byteOffset, codes.length * 4);
  const words = new Int32Array(assigned.length);
  for (let row = 0, above = -1, from = -1; row < codes.length; row++) {
    if (codes[row] !== above) from = 4 * (firstRows.get((above = codes[row]!)) ?? -1);
    if (from >= 0) for (let word = 0; word < 4; word++) words[4 * row + word] = assigned[from + word]!;
  }
  duckdb().copy_data_to_vector(vector, 0, words.buffer, 0, words.byteLength);
  markNulls(vector, codes.length, nullRows);
}
