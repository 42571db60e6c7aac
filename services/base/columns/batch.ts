import { baseType, type BaseType, type Row, type Schema, type Value } from './schema.js';

/** Text, as an index into `values` for each row. */
export interface TextColumn {
  codes: Uint32Array;
  values: (string | null)[];
}

/** Every type but text is a Float64Array: NaN for null, 0 and 1 for booleans, epoch milliseconds for times. */
export type Column = Float64Array | TextColumn;

/** Rows held by column, which is how they pass between readers, writers and threads. */
export interface Batch {
  length: number;
  columns: Record<string, Column>;
}

/** Gives each distinct text a code. Code 0 is null. */
export class Dictionary {
  readonly values: (string | null)[] = [null];
  private readonly codes = new Map<string | null, number>([[null, 0]]);
  private lastCode = 0;

  codeOf(text: string | null): number {
    // Sorted data repeats the row above, and comparing is cheaper than hashing.
    if (text === this.values[this.lastCode]) return this.lastCode;
    let code = this.codes.get(text);
    if (code === undefined) this.codes.set(text, (code = this.values.push(text) - 1));
    return (this.lastCode = code);
  }
}

export function toColumn(
  type: BaseType,
  length: number,
  valueAt: (row: number) => Value | undefined,
): Column {
  if (type !== 'string') {
    const numbers = new Float64Array(length);
    for (let row = 0; row < length; row++) numbers[row] = Number(valueAt(row) ?? NaN);
    return numbers;
  }
  const dictionary = new Dictionary();
  const codes = new Uint32Array(length);
  for (let row = 0; row < length; row++)
    codes[row] = dictionary.codeOf((valueAt(row) ?? null) as string | null);
  return { codes, values: dictionary.values };
}

export function toBatch(schema: Schema, rows: readonly Row[]): Batch {
  const columns = Object.entries(schema).map(
    ([name, type]) => [name, toColumn(baseType(type), rows.length, (row) => rows[row]![name])] as const,
  );
  return { length: rows.length, columns: Object.fromEntries(columns) };
}

export function resized<T extends Float64Array | Uint32Array | Uint8Array>(values: T, length: number): T {
  if (length <= values.length) return values.subarray(0, length) as T;
  const larger = new (values.constructor as new (length: number) => T)(length);
  larger.set(values);
  return larger;
}
