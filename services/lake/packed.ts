import { gunzipSync, gzipSync } from 'node:zlib';
import type { Batch, Column } from '../base/columns/batch.js';

// What the lake keeps for itself is gzipped JSON, which any later release and any other tool can open.

export const pack = (value: unknown): Buffer => gzipSync(JSON.stringify(value));

/** Undefined if the bytes are damaged. */
export function unpack<T>(bytes: Uint8Array): T | undefined {
  try {
    return JSON.parse(gunzipSync(bytes).toString()) as T;
  } catch {
    return undefined;
  }
}

/** A batch as JSON can hold it. A text column lists each text once. */
export type PlainRows = Record<string, (number | null)[] | { codes: number[]; values: (string | null)[] }>;

export function toPlain({ columns }: Batch): PlainRows {
  const plain = Object.entries(columns).map(([name, column]) => {
    if (column instanceof Float64Array) return [name, Array.from(column)];
    const used = new Map([[0, 0]]);
    const codes = Array.from(column.codes, (code) => used.get(code) ?? used.set(code, used.size).size - 1);
    return [name, { codes, values: [...used.keys()].map((code) => column.values[code] ?? null) }];
  });
  return Object.fromEntries(plain) as PlainRows;
}

export function fromPlain(plain: PlainRows): Batch {
  const columns = Object.entries(plain).map(([name, cells]): [string, Column] => [
    name,
    Array.isArray(cells)
      ? Float64Array.from(cells, (cell) => cell ?? NaN)
      : { codes: Uint32Array.from(cells.codes), values: cells.values },
  ]);
  const first = columns[0]![1];
  return {
    length: (first instanceof Float64Array ? first : first.codes).length,
    columns: Object.fromEntries(columns),
  };
}
