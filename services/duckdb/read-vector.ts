import type { Type, Vector } from '@duckdb/node-bindings';
import type { Column, TextColumn } from '../lake/batch.js';
import { duckdb } from './bindings.js';

const TWO_TO_32 = 2 ** 32;
// DuckDB keeps a string in 16 bytes: its length, then either the text itself or a prefix and a pointer.
const STRING_BYTES = 16;
const LONGEST_INLINE = 12;

function validityOf(vector: Vector, length: number): Uint8Array | null {
  const bits = duckdb().vector_get_validity(vector, Math.ceil(length / 64) * 8) as Uint8Array | null;
  return bits?.some((byte) => byte !== 255) ? bits : null;
}

const isNull = (validity: Uint8Array, row: number): boolean => (validity[row >> 3]! & (1 << (row & 7))) === 0;

function readText(vector: Vector, length: number): TextColumn {
  const { buffer, byteOffset } = duckdb().vector_get_data(vector, length * STRING_BYTES);
  const bytes = Buffer.from(buffer, byteOffset);
  const words = new Int32Array(buffer, byteOffset, length * 4);
  const validity = validityOf(vector, length);
  const column: TextColumn = { codes: new Uint32Array(length), values: [null] };
  let last = -1;
  for (let row = 0; row < length; row++) {
    if (validity && isNull(validity, row)) continue;
    const at = row * 4;
    const repeats =
      last >= 0 &&
      words[at] === words[last] &&
      words[at + 1] === words[last + 1] &&
      words[at + 2] === words[last + 2] &&
      words[at + 3] === words[last + 3];
    if (!repeats) {
      const size = words[at]!;
      const start = row * STRING_BYTES;
      const text =
        size <= LONGEST_INLINE
          ? bytes.toString('utf8', start + 4, start + 4 + size)
          : Buffer.from(
              duckdb().get_data_from_pointer(buffer as ArrayBuffer, byteOffset + start + 8, size),
            ).toString();
      column.values.push(text);
      last = at;
    }
    column.codes[row] = column.values.length - 1;
  }
  return column;
}

function readInt64(vector: Vector, length: number): Float64Array {
  const { buffer, byteOffset } = duckdb().vector_get_data(vector, length * 8);
  const words = new Int32Array(buffer, byteOffset, length * 2);
  const numbers = new Float64Array(length);
  for (let row = 0; row < length; row++)
    numbers[row] = words[2 * row + 1]! * TWO_TO_32 + (words[2 * row]! >>> 0);
  return numbers;
}

function readNumbers(vector: Vector, type: Type, length: number): Float64Array {
  const { Type, vector_get_data } = duckdb();
  switch (type) {
    case Type.DOUBLE: {
      const { buffer, byteOffset } = vector_get_data(vector, length * 8);
      return new Float64Array(buffer, byteOffset, length).slice();
    }
    case Type.BOOLEAN:
      return new Float64Array(vector_get_data(vector, length));
    case Type.BIGINT:
      return readInt64(vector, length);
    case Type.TIMESTAMP:
    case Type.TIMESTAMP_TZ:
      return readInt64(vector, length).map((micros) => Math.floor(micros / 1000));
    default:
      throw new Error(`DuckDB type ${Type[type]} must be cast before it is read`);
  }
}

/** Copies a vector out through typed views, which is several times faster than reading value by value. */
export function readVector(vector: Vector, length: number): Column {
  const type = duckdb().get_type_id(duckdb().vector_get_column_type(vector));
  if (type === duckdb().Type.VARCHAR) return readText(vector, length);
  const numbers = readNumbers(vector, type, length);
  const validity = validityOf(vector, length);
  if (validity) for (let row = 0; row < length; row++) if (isNull(validity, row)) numbers[row] = NaN;
  return numbers;
}
