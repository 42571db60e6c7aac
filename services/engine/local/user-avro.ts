import { readFileSync } from 'node:fs';
import avro from 'avsc';
import { type Batch, toColumn } from '../../base/columns/batch.js';
import { baseType, pickColumns, type Schema } from '../../base/columns/schema.js';
import { readAvro } from '../../lake/formats/avro-read.js';
import { GridlakeError, messageOf } from '../../base/errors.js';
import { decodeContainer } from '../../table/avro-container.js';
import type { Found } from '../dataframe/find-columns.js';
import type { FrameType } from '../dataframe/nodes.js';

const TYPES: Record<string, FrameType | undefined> = {
  int: 'int',
  long: 'int',
  float: 'double',
  double: 'double',
  boolean: 'boolean',
};

function writtenColumns(schema: unknown): Found {
  return (schema as { fields: { name: string; type: unknown }[] }).fields.map(({ name, type: union }) => {
    const branch = [union].flat().find((each) => each !== 'null');
    const { type, logicalType = '' } = (typeof branch === 'string' ? { type: branch } : branch) as {
      type: string;
      logicalType?: string;
    };
    if (logicalType === 'date') return [name, 'date'];
    return [name, logicalType.startsWith('timestamp') ? 'timestamp' : (TYPES[type] ?? 'string')];
  });
}

const LONG_AS_TEXT = avro.types.LongType.__with({
  fromBuffer: (bytes: Buffer) => String(bytes.readBigInt64LE()),
  toBuffer: () => Buffer.alloc(8),
  fromJSON: String,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === 'string',
  compare: () => 0,
});

/** Every digit of some columns of whole numbers, which the lake's quicker decoder holds as doubles. */
function digitsOf(
  { schema, blocks }: ReturnType<typeof decodeContainer>,
  names: string[],
): (string | null)[][] {
  const typeHook = (each: unknown) =>
    each === 'long' || (Object(each) as { type?: unknown }).type === 'long' ? LONG_AS_TEXT : undefined;
  const record = avro.Type.forSchema(schema as avro.Schema, { typeHook });
  const columns = names.map((): (string | null)[] => []);
  for (const { count, data } of blocks) {
    for (let row = 0, at = 0; row < count; row++) {
      const decoded = record.decode(data, at);
      const value = decoded.value as Record<string, string | null>;
      if ((at = decoded.offset) < 0) throw new Error('a block does not hold the records that it says');
      names.forEach((name, index) => columns[index]!.push(value[name]?.toString() ?? null));
    }
  }
  return columns;
}

/** The columns of the schema, in which whole numbers may be wanted as text. */
export function* readUsersAvro(path: string, schema: Schema): Generator<Batch> {
  const file = decodeContainer(readFileSync(path));
  const asText = writtenColumns(file.schema)
    .filter(
      ([name, type]) => type === 'int' && Object.hasOwn(schema, name) && baseType(schema[name]!) === 'string',
    )
    .map(([name]) => name);
  const digits = asText.length > 0 ? digitsOf(file, asText) : [];
  const others = Object.keys(schema).filter((name) => !asText.includes(name));
  let first = 0;
  for (const batch of readAvro(path, pickColumns(schema, others))) {
    for (const [index, name] of asText.entries())
      batch.columns[name] = toColumn('string', batch.length, (row) => digits[index]![first + row]);
    first += batch.length;
    yield batch;
  }
}

function hasTooLarge(path: string, names: string[]): boolean {
  try {
    for (const batch of readAvro(path, Object.fromEntries(names.map((name) => [name, 'int?'])))) void batch;
    return false;
  } catch (error) {
    // Any other fault is reported when the rows are read.
    return messageOf(error).includes('too large');
  }
}

/** Those of the first file. Whole numbers are text if any file has one beyond 2^53. */
export function columnsOfAvro(paths: string[]): Found {
  let found: Found;
  try {
    found = writtenColumns(decodeContainer(readFileSync(paths[0]!)).schema);
  } catch (error) {
    throw new GridlakeError(messageOf(error), { file: paths[0] });
  }
  const whole = found.filter(([, type]) => type === 'int').map(([name]) => name);
  const suspects = whole.length > 0 ? paths.filter((path) => hasTooLarge(path, whole)) : [];
  return found.map(([name, type]) => [
    name,
    type === 'int' && suspects.some((path) => hasTooLarge(path, [name])) ? 'string' : type,
  ]);
}
