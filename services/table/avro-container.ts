import { randomBytes } from 'node:crypto';
import { crc32, deflateRawSync, inflateRawSync } from 'node:zlib';
import avro from 'avsc';
import snappy from 'snappyjs';

// Avro's object container file. avsc encodes its parts; its own stream classes cost an event a record.

export interface Block {
  count: number;
  /** The encoded records, uncompressed. */
  data: Buffer;
}

export const AVRO_MAGIC = Buffer.from('Obj\x01');
const LARGEST_BLOCK = 1 << 28;

const SYNC = { type: 'fixed', name: 'Sync', size: 16 } as const;
const HEADER = avro.Type.forSchema({
  type: 'record',
  name: 'Header',
  fields: [
    { name: 'magic', type: { type: 'fixed', name: 'Magic', size: 4 } },
    { name: 'meta', type: { type: 'map', values: 'bytes' } },
    { name: 'sync', type: SYNC },
  ],
});
const BLOCK = avro.Type.forSchema({
  type: 'record',
  name: 'Block',
  fields: [
    { name: 'count', type: 'long' },
    { name: 'data', type: 'bytes' },
    { name: 'sync', type: SYNC },
  ],
});

function unsnappy(data: Buffer): Buffer {
  const plain = snappy.uncompress(data.subarray(0, -4), LARGEST_BLOCK);
  if (crc32(plain) !== data.readUInt32BE(data.length - 4)) throw new Error('a block fails its checksum');
  return plain;
}

const CODECS = new Map<string, (data: Buffer) => Buffer>([
  ['null', (data) => data],
  // The lake's blocks are a little over 256 kB, and one that outgrows its chunk is copied again.
  ['deflate', (data) => inflateRawSync(data, { maxOutputLength: LARGEST_BLOCK, chunkSize: 1 << 19 })],
  ['snappy', unsnappy],
]);

export function* encodeContainer(schema: object, blocks: Iterable<Block>): Generator<Uint8Array> {
  const sync = randomBytes(16);
  const meta = { 'avro.schema': Buffer.from(JSON.stringify(schema)), 'avro.codec': Buffer.from('deflate') };
  yield HEADER.toBuffer({ magic: AVRO_MAGIC, meta, sync });
  for (const { count, data } of blocks) {
    yield BLOCK.toBuffer({ count, data: deflateRawSync(data, { level: 1, chunkSize: 1 << 17 }), sync });
  }
}

export function decodeContainer(file: Buffer): { schema: unknown; blocks: Iterable<Block> } {
  if (!file.subarray(0, 4).equals(AVRO_MAGIC)) throw new Error('it is not an Avro file');
  const header = HEADER.decode(file, 0);
  if (header.offset < 0) throw new Error('the file ends inside its header');
  const { meta, sync } = header.value as { meta: Record<string, Buffer | undefined>; sync: Buffer };
  const codec = meta['avro.codec']?.toString() ?? 'null';
  const decompress = CODECS.get(codec);
  if (!decompress) throw new Error(`its codec is ${codec}, and only deflate and snappy can be read`);

  function* blocks(decompress: (data: Buffer) => Buffer): Generator<Block> {
    for (let offset = header.offset; offset < file.length;) {
      const next = BLOCK.decode(file, offset);
      if (next.offset < 0) throw new Error('the file ends inside a block');
      const block = next.value as Block & { sync: Buffer };
      if (!block.sync.equals(sync)) throw new Error('a block does not end with the sync marker');
      offset = next.offset;
      yield { count: block.count, data: decompress(block.data) };
    }
  }

  return { schema: JSON.parse(String(meta['avro.schema'])), blocks: blocks(decompress) };
}
