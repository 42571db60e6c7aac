// CSV and Avro both lay a row out as its cells, one after another. Writing the cells straight from columns, with
// each distinct text encoded once, is several times faster than making an object or a string of every row.
import { endOfText } from '../../base/columns/reshape.js';

export interface CellWriter {
  mostBytes: number;
  /** Returns the offset after the cell. */
  write(row: number, out: Buffer, offset: number): number;
}

/** Bytes that are the same in every row, or a writer. */
export type Cell = Uint8Array | CellWriter;

const CHUNK_BYTES = 1 << 18;
const SHORT = 12;

export function copy(bytes: Uint8Array, out: Buffer, offset: number): number {
  if (bytes.length > SHORT) out.set(bytes, offset);
  else for (let index = 0; index < bytes.length; index++) out[offset + index] = bytes[index]!;
  return offset + bytes.length;
}

/** A cell that is one of a few encoded values. */
export function codedCell(encoded: Uint8Array[], codes: Uint32Array): Cell {
  if (codes.length > 0 && endOfText(codes, 0, codes.length) === codes.length) return encoded[codes[0]!]!;
  return {
    mostBytes: encoded.reduce((most, cell) => Math.max(most, cell.length), 0),
    write: (row, out, offset) => copy(encoded[codes[row]!]!, out, offset),
  };
}

/** Codes 0, 1 and 2 for null, false and true. */
export function booleanCodes(flags: Float64Array): Uint32Array {
  const codes = new Uint32Array(flags.length);
  for (let row = 0; row < flags.length; row++) codes[row] = flags[row]! + 1;
  return codes;
}

/** Encodes `length` rows in chunks. A chunk's bytes are only valid until the next is asked for. */
export function* encodeRows(
  cells: readonly Cell[],
  length: number,
): Generator<{ count: number; data: Buffer }> {
  const writers: CellWriter[] = [];
  const fixed: Uint8Array[] = [Buffer.alloc(0)];
  for (const cell of cells) {
    if (cell instanceof Uint8Array) fixed.push(Buffer.concat([fixed.pop()!, cell]));
    else fixed[writers.push(cell)] = Buffer.alloc(0);
  }
  const longestRow = cells.reduce(
    (sum, cell) => sum + (cell instanceof Uint8Array ? cell.length : cell.mostBytes),
    0,
  );
  const out = Buffer.allocUnsafe(CHUNK_BYTES + longestRow);

  for (let row = 0; row < length;) {
    const first = row;
    let offset = 0;
    for (; row < length && offset < CHUNK_BYTES; row++) {
      for (let index = 0; index < writers.length; index++) {
        offset = writers[index]!.write(row, out, copy(fixed[index]!, out, offset));
      }
      offset = copy(fixed[writers.length]!, out, offset);
    }
    yield { count: row - first, data: out.subarray(0, offset) };
  }
}
