import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import type { Batch } from '../../base/columns/batch.js';
import { baseType, type Schema } from '../../base/columns/schema.js';
import type { Period } from '../../base/periods.js';
import { decodePages } from './parquet-pages.js';

/** The footer's length, and the four letters that end the file. */
const TAIL_BYTES = 8;

/** Buffers to use again, since fresh memory costs as much as decoding into it. */
const spare: ArrayBuffer[] = [];

/** A column of a row group: its name, codec and size, where its data and its dictionary start, and its extremes. */
interface Chunk {
  field_3: Uint8Array[];
  field_4: number;
  field_7: bigint;
  field_9: bigint;
  field_11?: bigint;
  field_12?: { field_5?: Uint8Array; field_6?: Uint8Array };
}

/** The rows, and each row group's columns and rows. hyparquet's own reader takes five more modules to name them. */
interface Footer {
  field_3: bigint;
  field_4: { field_1: { field_3: Chunk }[]; field_3: bigint }[];
}

const SNAPPY = 1;

function mayHold(chunkOf: (name: string) => Chunk | undefined, wanted: string | Period): boolean {
  const { field_6: first, field_5: last } =
    chunkOf(typeof wanted === 'string' ? 'zone' : 'datetime')?.field_12 ?? {};
  if (!first || !last) return true;
  if (typeof wanted === 'string')
    return Buffer.from(wanted).compare(first) >= 0 && Buffer.from(wanted).compare(last) <= 0;
  const timeOf = (micros: Uint8Array): number => Number(Buffer.from(micros).readBigInt64LE()) / 1000;
  return timeOf(first) < wanted.until && timeOf(last) >= wanted.from;
}

/**
 * Reads the columns of `schema` from one of the lake's own files, a row group at a time. Through DuckDB, fetching the
 * vectors would take three times as long as decoding them. A `fleeting` batch is valid only until the next.
 * With `wanted`, a row group that lacks that zone or period comes with no columns.
 */
export function* readParquet(
  path: string,
  schema: Schema,
  expectedRows: number,
  fleeting: boolean,
  wanted?: string | Period,
): Generator<Batch> {
  const file = openSync(path, 'r');
  const lent: ArrayBuffer[] = [];
  function buffer(length: number, isBrief: boolean): ArrayBuffer {
    if (!isBrief) return new ArrayBuffer(length);
    const last = spare.pop();
    lent.push(last && last.byteLength >= length ? last : new ArrayBuffer(length));
    return lent.at(-1)!;
  }
  function bytesAt(position: number, length: number, isBrief = false): Buffer<ArrayBuffer> {
    const bytes = Buffer.from(buffer(length, isBrief), 0, length);
    if (position < 0 || readSync(file, bytes, 0, length, position) < length)
      throw new Error('it is cut short');
    return bytes;
  }
  try {
    const { size } = fstatSync(file);
    const tail = bytesAt(size - TAIL_BYTES, TAIL_BYTES);
    if (tail.toString('latin1', 4) !== 'PAR1') throw new Error('it does not end as Parquet does');
    const view = new DataView(bytesAt(size - TAIL_BYTES - tail.readUInt32LE(), tail.readUInt32LE()).buffer);
    const { field_3: rows, field_4: groups } = deserializeTCompactProtocol({
      view,
      offset: 0,
    }) as unknown as Footer;
    if (Number(rows) !== expectedRows) throw new Error(`it has ${rows} rows, not ${expectedRows}`);
    for (const { field_1: columns, field_3: length } of groups) {
      const batch: Batch = { length: Number(length), columns: {} };
      const chunkOf = (name: string): Chunk | undefined => {
        const bytes = Buffer.from(name);
        return columns.find((column) => bytes.equals(column.field_3.field_3[0]!))?.field_3;
      };
      for (const [name, type] of wanted === undefined || mayHold(chunkOf, wanted)
        ? Object.entries(schema)
        : []) {
        const chunk = chunkOf(name);
        if (chunk?.field_4 !== SNAPPY) throw new Error(`it has no column ${name} as gridlake writes it`);
        const pages = bytesAt(Number(chunk.field_11 ?? chunk.field_9), Number(chunk.field_7), true);
        const Cells = baseType(type) === 'string' ? Uint32Array : Float64Array;
        const cells = new Cells(buffer(batch.length * Cells.BYTES_PER_ELEMENT, fleeting), 0, batch.length);
        batch.columns[name] = decodePages(pages, baseType(type), cells);
      }
      yield batch;
      spare.push(...lent.splice(0).reverse());
    }
  } finally {
    closeSync(file);
  }
}
