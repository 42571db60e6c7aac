import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { RowGroup } from 'hyparquet';
import { parquetMetadata } from 'hyparquet/src/metadata.js';
import type { Batch } from '../../columns/batch.js';
import { baseType, type Schema } from '../../columns/schema.js';
import { decodePages } from './parquet-pages.js';

/** The footer's length, and the four letters that end the file. */
const TAIL_BYTES = 8;

/** Buffers to use again, since fresh memory costs as much as decoding into it. */
const spare: ArrayBuffer[] = [];

const chunkOf = ({ columns }: RowGroup, name: string) =>
  columns.find((each) => each.meta_data?.path_in_schema[0] === name)?.meta_data;

function mayHold(group: RowGroup, zone: string): boolean {
  const { min_value: first, max_value: last } = chunkOf(group, 'zone')?.statistics ?? {};
  return typeof first !== 'string' || typeof last !== 'string' || (first <= zone && zone <= last);
}

/**
 * Reads the columns of `schema` from one of the lake's own files, a row group at a time. Through DuckDB, fetching the
 * vectors would take three times as long as decoding them. A `fleeting` batch is valid only until the next.
 * With `zone`, a row group that lacks it comes with no columns.
 */
export function* readParquet(
  path: string,
  schema: Schema,
  expectedRows: number,
  fleeting: boolean,
  zone?: string,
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
    const footer = bytesAt(size - TAIL_BYTES, TAIL_BYTES).readUInt32LE() + TAIL_BYTES;
    const { num_rows: rows, row_groups: groups } = parquetMetadata(bytesAt(size - footer, footer).buffer);
    if (Number(rows) !== expectedRows) throw new Error(`it has ${rows} rows, not ${expectedRows}`);
    for (const group of groups) {
      const batch: Batch = { length: Number(group.num_rows), columns: {} };
      for (const [name, type] of zone === undefined || mayHold(group, zone) ? Object.entries(schema) : []) {
        const chunk = chunkOf(group, name);
        if (chunk?.codec !== 'SNAPPY') throw new Error(`it has no column ${name} as gridlake writes it`);
        const start = Number(chunk.dictionary_page_offset ?? chunk.data_page_offset);
        const pages = bytesAt(start, Number(chunk.total_compressed_size), true);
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
