import type { Vector } from '@duckdb/node-bindings';
import { duckdb } from './bindings.js';

/** A bit for each row that is not null, or null if none is. */
export function validityOf(vector: Vector, length: number): Uint8Array | null {
  const bits = duckdb().vector_get_validity(vector, Math.ceil(length / 64) * 8) as Uint8Array | null;
  return bits?.some((byte) => byte !== 255) ? bits : null;
}

export const isNull = (validity: Uint8Array | null, row: number): boolean =>
  validity !== null && (validity[row >> 3]! & (1 << (row & 7))) === 0;
