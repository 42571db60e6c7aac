// Most records are rows: plain objects with the same keys. By column they take under half the bytes, and are stored
// and read several times as fast as by V8's serialiser.
import { type Batch, Dictionary } from '../../base/columns/batch.js';
import { rowReader } from '../../base/columns/rows.js';
import type { BaseType, ColumnType, Schema } from '../../base/columns/schema.js';

export interface FlatRecords {
  schema: Schema;
  batch: Batch;
}

/** Fewer would not repay compiling their reader. */
const FEWEST = 256;

const isPlain = (record: unknown): record is Record<string, unknown> =>
  typeof record === 'object' && record !== null && Object.getPrototypeOf(record) === Object.prototype;

/** Undefined for what a column would not give back as it is, such as NaN, which stands for null there. */
function typeOf(value: unknown): BaseType | undefined {
  if (typeof value === 'number') return Number.isNaN(value) ? undefined : 'double';
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'boolean';
  return value instanceof Date && !Number.isNaN(value.getTime()) ? 'timestamp' : undefined;
}

/** Undefined unless `fromFlat` would give equal records. */
export function toFlat(records: readonly unknown[]): FlatRecords | undefined {
  const { length, 0: first } = records;
  if (length < FEWEST || !isPlain(first) || Object.hasOwn(first, '__proto__')) return undefined;
  const columns = Object.keys(first).map((name) => ({
    name,
    type: undefined as BaseType | undefined,
    cells: new Float64Array(length).fill(NaN),
    texts: new Dictionary(),
  }));
  for (let row = 0; row < length; row++) {
    const record = records[row];
    if (!isPlain(record)) return undefined;
    let index = 0;
    for (const name in record) {
      const column = columns[index++];
      if (column?.name !== name) return undefined;
      const value = record[name];
      if (value === null) continue;
      const type = typeOf(value);
      if (type === undefined || type !== (column.type ??= type)) return undefined;
      column.cells[row] = typeof value === 'string' ? column.texts.codeOf(value) : Number(value);
    }
    if (index < columns.length) return undefined;
  }
  const schema: Record<string, ColumnType> = {};
  const batch: Batch = { length, columns: {} };
  for (const { name, type = 'double', cells, texts } of columns) {
    schema[name] = `${type}?`;
    batch.columns[name] = type === 'string' ? { codes: new Uint32Array(cells), values: texts.values } : cells;
  }
  return { schema, batch };
}

export function fromFlat({ schema, batch }: FlatRecords): unknown[] {
  const records: unknown[] = [];
  rowReader(schema)(batch, (record) => records.push(record));
  return records;
}
