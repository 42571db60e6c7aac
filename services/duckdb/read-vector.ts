import type { Type, Vector } from '@duckdb/node-bindings';
import type { Column } from '../base/columns/batch.js';
import { duckdb } from './bindings.js';
import { readText } from './read-text.js';
import { isNull, validityOf } from './validity.js';

const TWO_TO_32 = 2 ** 32;

function readInt64(vector: Vector, length: number, divisor: number): Float64Array {
  const { buffer, byteOffset } = duckdb().vector_get_data(vector, length * 8);
  const words = new Int32Array(buffer, byteOffset, length * 2);
  const numbers = new Float64Array(length);
  for (let row = 0; row < length; row++)
    numbers[row] = Math.floor((words[2 * row + 1]! * TWO_TO_32 + (words[2 * row]! >>> 0)) / divisor);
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
      return readInt64(vector, length, 1);
    case Type.TIMESTAMP:
    case Type.TIMESTAMP_TZ:
      return readInt64(vector, length, 1000);
    default:
      throw new Error(`DuckDB type ${Type[type]} must be cast before it is read`);
  }
}

/** Copies a vector out through typed views, which is several times faster than reading value by value. */
export function readVector(
  vector: Vector,
  length: number,
  type = duckdb().get_type_id(duckdb().vector_get_column_type(vector)),
): Column {
  if (type === duckdb().Type.VARCHAR) return readText(vector, length);
  const numbers = readNumbers(vector, type, length);
  const validity = validityOf(vector, length);
  if (validity) for (let row = 0; row < length; row++) if (isNull(validity, row)) numbers[row] = NaN;
  return numbers;
}
