import { readFileSync } from 'node:fs';
import type { Batch } from '../../base/columns/batch.js';
import { baseType, type BaseType, type Schema } from '../../base/columns/schema.js';
import { DAY_MS } from '../../base/durations.js';
import { type Block, decodeContainer } from '../../table/avro-container.js';
import { blockDecoder, type WrittenField } from './avro-decoder.js';

const READABLE_AS: Record<BaseType, string[]> = {
  string: ['string', 'enum'],
  double: ['double', 'float', 'long', 'int'],
  int: ['long', 'int'],
  boolean: ['boolean'],
  timestamp: ['long', 'int'],
};

const TIME_UNITS: Record<string, number | undefined> = {
  date: DAY_MS,
  'timestamp-millis': 1,
  'timestamp-micros': 0.001,
};

/** Blocks are decoded together until they have this many rows. */
const BATCH_ROWS = 32_768;

/** Refuses a field of another type. Returns what its values are multiplied by, which is 1 but for times. */
function checkField({ name, type }: WrittenField, wanted: BaseType): number {
  const [branch, ...others] = [type].flat().filter((each) => each !== 'null');
  const { type: primitive, logicalType } = (typeof branch === 'string' ? { type: branch } : branch) as Record<
    string,
    string
  >;
  const unit = TIME_UNITS[logicalType ?? ''];
  if (others.length === 0 && READABLE_AS[wanted].includes(primitive!) && (wanted !== 'timestamp' || unit)) {
    return wanted === 'timestamp' ? unit! : 1;
  }
  throw new Error(`its column ${name} is ${JSON.stringify(type)}, which is not a ${wanted}`);
}

/** Reads the columns of `schema`, and skips over the others. */
export function* readAvro(path: string, schema: Schema): Generator<Batch> {
  const file = decodeContainer(readFileSync(path));
  const written = file.schema as { fields?: WrittenField[] };
  const fields = Object.keys(schema).map((name) => {
    const field = written.fields?.find((each) => each.name === name);
    if (!field) throw new Error(`it has no column ${name}`);
    return { field, unit: checkField(field, baseType(schema[name]!)) };
  });
  const wanted = new Map(
    Object.entries(schema).map(([name, type]) => [name, { isText: baseType(type) === 'string' }]),
  );
  const decode = blockDecoder(file.schema as { fields: WrittenField[] }, wanted);
  let blocks: Block[] = [];
  let length = 0;
  function flush(): Batch {
    const batch = { length, columns: decode(blocks, length) };
    for (const { field, unit } of fields.filter(({ unit }) => unit !== 1)) {
      const times = batch.columns[field.name] as Float64Array;
      batch.columns[field.name] = times.map((time) => Math.round(time * unit));
    }
    [blocks, length] = [[], 0];
    return batch;
  }
  for (const block of file.blocks) {
    // Every record has a byte at least, so a damaged count cannot ask for much memory.
    if (block.count < 0 || block.count > block.data.length)
      throw new Error('a block has an impossible count');
    blocks.push(block);
    if ((length += block.count) >= BATCH_ROWS) yield flush();
  }
  if (length > 0) yield flush();
}
