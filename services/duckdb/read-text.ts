import type { Vector } from '@duckdb/node-bindings';
import type { TextColumn } from '../base/columns/batch.js';
import { repeats } from '../base/columns/reshape.js';
import { duckdb } from './bindings.js';
import { isNull, validityOf } from './validity.js';

// DuckDB keeps a string in four 32-bit words: its length, then either the text itself or a prefix and a pointer.
const WORDS = 4;
const LONGEST_INLINE = 12;

const sameWords = (words: Int32Array, a: number, b: number): boolean =>
  words[a] === words[b] &&
  words[a + 1] === words[b + 1] &&
  words[a + 2] === words[b + 2] &&
  words[a + 3] === words[b + 3];

function sameBytes(bytes: Uint8Array, a: number, b: number, size: number): boolean {
  for (let index = 0; index < size; index++) if (bytes[a + index] !== bytes[b + index]) return false;
  return true;
}

/** Decodes a string only where it differs from the row above. */
export function readText(vector: Vector, length: number): TextColumn {
  const { buffer, byteOffset } = duckdb().vector_get_data(vector, length * WORDS * 4);
  const inline = Buffer.from(buffer, byteOffset, length * WORDS * 4);
  const words = new Int32Array(buffer, byteOffset, length * WORDS);
  const validity = validityOf(vector, length);
  const codes = new Uint32Array(length);
  const values: TextColumn['values'] = [null];

  /** Long strings mostly lie end to end in memory, so one call fetches many. Returns the row after them. */
  function readAdjacent(first: number): number {
    const [low, high] = [words[first * WORDS + 2]!, words[first * WORDS + 3]!];
    let end = first;
    let total = 0;
    let isEven = true;
    for (let at = first * WORDS; end < length && !isNull(validity, end); end++, at += WORDS) {
      if (words[at]! <= LONGEST_INLINE || words[at + 2] !== low + total || words[at + 3] !== high) break;
      total += words[at]!;
      isEven &&= words[at] === words[first * WORDS];
    }
    const data = duckdb().get_data_from_pointer(
      buffer as ArrayBuffer,
      byteOffset + first * WORDS * 4 + 8,
      total,
    );
    const bytes = Buffer.from(data.buffer, data.byteOffset, total);
    if (isEven && repeats(bytes, words[first * WORDS]!)) {
      codes.fill(values.push(bytes.toString('utf8', 0, words[first * WORDS])) - 1, first, end);
      return end;
    }
    for (let row = first, start = 0, sizeAbove = 0; row < end; row++) {
      const size = words[row * WORDS]!;
      if (size !== sizeAbove || !sameBytes(bytes, start - size, start, size))
        values.push(bytes.toString('utf8', start, start + size));
      codes[row] = values.length - 1;
      start += sizeAbove = size;
    }
    return end;
  }

  // Sorted data has whole vectors of one text.
  if (!validity && words[0]! <= LONGEST_INLINE && repeats(inline, WORDS * 4))
    return { codes: codes.fill(1), values: [null, inline.toString('utf8', 4, 4 + words[0]!)] };
  for (let row = 0, above = -1; row < length; row++) {
    if (isNull(validity, row)) continue;
    const at = row * WORDS;
    if (above < 0 || !sameWords(words, at, above)) {
      if (words[at]! <= LONGEST_INLINE)
        values.push(inline.toString('utf8', at * 4 + 4, at * 4 + 4 + words[at]!));
      else row = readAdjacent(row) - 1;
      above = row * WORDS;
    }
    codes[row] = values.length - 1;
  }
  return { codes, values };
}
