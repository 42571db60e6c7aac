import { readFileSync } from 'node:fs';
import avro from 'avsc';
import { type Batch, toBatch } from '../../columns/batch.js';
import { baseType, type BaseType, type Row, type Schema } from '../../columns/schema.js';
import { DAY_MS } from '../../runtime/durations.js';
import { decodeContainer } from '../../table/avro-container.js';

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

interface WrittenField {
  name: string;
  type: unknown;
}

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
  const wanted = avro.Type.forSchema({ ...written, fields: fields.map(({ field }) => field) } as avro.Schema);
  const resolver = wanted.createResolver(avro.Type.forSchema(written as avro.Schema));
  for (const { count, data } of file.blocks) {
    const rows = new Array<Row>(count);
    for (let index = 0, offset = 0; index < count; index++) {
      const record = wanted.decode(data, offset, resolver);
      if (record.offset < 0) throw new Error('a block ends inside a record');
      rows[index] = record.value as Row;
      offset = record.offset;
    }
    const batch = toBatch(schema, rows);
    for (const { field, unit } of fields.filter(({ unit }) => unit !== 1)) {
      const times = batch.columns[field.name] as Float64Array;
      batch.columns[field.name] = times.map((time) => Math.round(time * unit));
    }
    yield batch;
  }
}
