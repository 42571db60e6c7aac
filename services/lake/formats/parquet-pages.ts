// Decodes one column of one row group into a typed array. It knows the encodings that the lake is written with.
import { deserializeTCompactProtocol, readVarInt } from 'hyparquet/src/thrift.js';
import { snappyUncompressor } from 'hysnappy';
import { type Column, Dictionary } from '../../base/columns/batch.js';
import type { BaseType } from '../../base/columns/schema.js';
import { free } from '../../base/free.js';

/** Thrift numbers its fields: the kind of page, its two sizes, and the header of a data or a dictionary page. */
interface PageHeader {
  field_1: number;
  field_2: number;
  field_3: number;
  field_5?: { field_1: number; field_2: number };
  field_7?: { field_1: number };
}

const PLAIN = 0;
const FROM_DICTIONARY = [2, 8];
const WIDEST_INDEX = 24;

const unsnappy = snappyUncompressor();
const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Numbers, or the codes of texts. */
export type Cells = Float64Array | Uint32Array;

function unpackBits(
  view: DataView,
  at: number,
  width: number,
  meanings: Cells,
  cells: Cells,
  start: number,
  end: number,
): void {
  const mask = (1 << width) - 1;
  for (let row = start, bit = 0; row < end; row++, bit += width)
    cells[row] = meanings[(view.getInt32(at + (bit >> 3), true) >> (bit & 7)) & mask]!;
}

/** Walks Parquet's mix of repeated and bit-packed numbers. `at` is where the one number or the many start. */
function eachStretch(
  bytes: Uint8Array,
  width: number,
  rows: number,
  visit: (start: number, end: number, at: number, isPacked: boolean) => void,
): void {
  const reader = { view: viewOf(bytes), offset: 0 };
  for (let row = 0; row < rows;) {
    const header = readVarInt(reader);
    const count = header >>> 1;
    const isPacked = (header & 1) === 1;
    visit(row, (row = Math.min(rows, row + (isPacked ? count * 8 : count))), reader.offset, isPacked);
    reader.offset += isPacked ? count * width : Math.ceil(width / 8);
  }
}

let padded = new DataView(new ArrayBuffer(0));

function readIndexes(bytes: Uint8Array, width: number, dictionary: Cells, cells: Cells): void {
  if (width > WIDEST_INDEX) throw new Error('a dictionary is too large');
  // With room to read four bytes at the last of them.
  if (padded.byteLength < bytes.length + 4) padded = new DataView(new ArrayBuffer(2 * bytes.length + 4));
  new Uint8Array(padded.buffer).set(bytes);
  eachStretch(bytes, width, cells.length, (start, end, at, isPacked) => {
    if (isPacked) unpackBits(padded, at, width, dictionary, cells, start, end);
    else cells.fill(dictionary[padded.getInt32(at, true) & ((1 << width) - 1)]!, start, end);
  });
}

/** Values that lie end to end. A text becomes its code in `texts`. */
function readPlain(bytes: Uint8Array, type: BaseType, texts: Dictionary, cells: Cells): void {
  const view = viewOf(bytes);
  if (type === 'double' && bytes.length < cells.byteLength) throw new Error('a page is cut short');
  if (type === 'double')
    new Uint8Array(cells.buffer).set(bytes.subarray(0, cells.byteLength), cells.byteOffset);
  else if (type === 'boolean')
    for (let row = 0; row < cells.length; row++) cells[row] = (bytes[row >> 3]! >> (row & 7)) & 1;
  else if (type === 'string') {
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let row = 0, at = 0; row < cells.length; row++)
      cells[row] = texts.codeOf(buffer.toString('utf8', at + 4, (at += 4 + view.getUint32(at, true))));
  } else {
    const unit = type === 'timestamp' ? 1000 : 1;
    for (let row = 0; row < cells.length; row++)
      cells[row] = (view.getInt32(row * 8 + 4, true) * 2 ** 32 + view.getUint32(row * 8, true)) / unit;
  }
}

/** The rows that have a value, as pairs of start and end. */
function presentRows(levels: Uint8Array, rows: number): [number, number][] {
  const ranges: [number, number][] = [];
  function add(start: number, end: number): void {
    const last = ranges[ranges.length - 1];
    if (last?.[1] === start) last[1] = end;
    else ranges.push([start, end]);
  }
  eachStretch(levels, 1, rows, (start, end, at, isPacked) => {
    if (!isPacked) return levels[at] && add(start, end);
    for (let bit = 0; bit < end - start; bit++)
      if ((levels[at + (bit >> 3)]! >> (bit & 7)) & 1) add(start + bit, start + bit + 1);
  });
  return ranges;
}

/** Has `read` fill as many cells as have a value, and then moves each to its row. */
function withBlanks(levels: Uint8Array, cells: Cells, read: (values: Cells) => void): void {
  const ranges = presentRows(levels, cells.length);
  let values = ranges.reduce((sum, [start, end]) => sum + end - start, 0);
  if (values > 0) read(cells.subarray(0, values));
  let filled = cells.length;
  for (const [start, end] of ranges.reverse()) {
    values -= end - start;
    if (values < start) cells.copyWithin(start, values, values + end - start);
    // Among codes it becomes 0, which is that of null.
    cells.fill(NaN, end, filled);
    filled = start;
  }
  cells.fill(NaN, 0, filled);
}

/** `chunk` is the column's pages, compressed with Snappy. The column is made of `cells`. */
export function decodePages(chunk: Uint8Array, type: BaseType, cells: Cells): Column {
  const reader = { view: viewOf(chunk), offset: 0 };
  const texts = new Dictionary();
  let dictionary = new Float64Array();
  for (let row = 0; row < cells.length;) {
    const header = deserializeTCompactProtocol(reader) as unknown as PageHeader;
    const page = unsnappy(chunk.subarray(reader.offset, (reader.offset += header.field_3)), header.field_2);
    if (header.field_7) readPlain(page, type, texts, (dictionary = new Float64Array(header.field_7.field_1)));
    else if (header.field_5) {
      const { field_1: count, field_2: encoding } = header.field_5;
      const start = 4 + viewOf(page).getUint32(0, true);
      withBlanks(page.subarray(4, start), cells.subarray(row, (row += count)), (values) => {
        if (encoding === PLAIN) readPlain(page.subarray(start), type, texts, values);
        else if (FROM_DICTIONARY.includes(encoding))
          readIndexes(page.subarray(start + 1), page[start]!, dictionary, values);
        else throw new Error(`it has a page in encoding ${encoding}`);
      });
    } else throw new Error(`it has a page of kind ${header.field_1}`);
    // Left to the collector, pages would add a third to a query's memory.
    free(page);
  }
  return cells instanceof Uint32Array ? { codes: cells, values: texts.values } : cells;
}
