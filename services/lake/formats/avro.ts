import { readFileSync } from 'node:fs';
import avro from 'avsc';
import { type Batch, toBatch } from '../batch.js';
import { rowReader } from '../rows.js';
import { type BaseType, baseType, isNullable, type Row, type Schema } from '../schema.js';
import { type Block, decodeContainer, encodeContainer } from './avro-container.js';

const BLOCK_BYTES = 1 << 18;

const AVRO_TYPES: Record<BaseType, string | object> = {
  string: 'string',
  double: 'double',
  int: 'long',
  boolean: 'boolean',
  timestamp: { type: 'long', logicalType: 'timestamp-millis' },
};

function avroSchema(name: string, schema: Schema): object {
  const fields = Object.entries(schema).map(([column, type]) =>
    isNullable(type)
      ? { name: column, type: ['null', AVRO_TYPES[baseType(type)]], default: null }
      : { name: column, type: AVRO_TYPES[baseType(type)] },
  );
  return { type: 'record', name, namespace: 'gridlake', fields };
}

function* encodeBlocks(type: avro.Type, schema: Schema, batches: Iterable<Batch>): Generator<Block> {
  const timesAsNumbers = Object.entries(schema).map(([name, type]) => [
    name,
    type.replace('timestamp', 'int'),
  ]);
  const readRows = rowReader(Object.fromEntries(timesAsNumbers) as Schema);
  for (const batch of batches) {
    const blocks: Block[] = [];
    let out = Buffer.allocUnsafe(BLOCK_BYTES);
    let offset = 0;
    let count = 0;
    readRows(batch, (row) => {
      let end = type.encode(row, out, offset);
      if (end < 0) {
        if (count > 0) blocks.push({ count, data: out.subarray(0, offset) });
        out = Buffer.allocUnsafe(Math.max(BLOCK_BYTES, type.toBuffer(row).length));
        count = 0;
        end = type.encode(row, out, 0);
      }
      offset = end;
      count++;
    });
    if (count > 0) blocks.push({ count, data: out.subarray(0, offset) });
    yield* blocks;
  }
}

export function encodeAvro(name: string, schema: Schema, batches: Iterable<Batch>): Iterable<Uint8Array> {
  const written = avroSchema(name, schema);
  return encodeContainer(written, encodeBlocks(avro.Type.forSchema(written as avro.Schema), schema, batches));
}

/** Reads the columns of `schema` from one of the lake's own files, and skips over the others. */
export function* readAvro(path: string, schema: Schema): Generator<Batch> {
  const file = decodeContainer(readFileSync(path));
  const written = avro.Type.forSchema(file.schema as avro.Schema);
  const wanted = avro.Type.forSchema(avroSchema(written.name!.split('.').at(-1)!, schema) as avro.Schema);
  const resolver = wanted.createResolver(written);
  for (const { count, data } of file.blocks) {
    const rows = new Array<Row>(count);
    for (let index = 0, offset = 0; index < count; index++) {
      const record = wanted.decode(data, offset, resolver);
      if (record.offset < 0) throw new Error('a block ends inside a record');
      rows[index] = record.value as Row;
      offset = record.offset;
    }
    yield toBatch(schema, rows);
  }
}
