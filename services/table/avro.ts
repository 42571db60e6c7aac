import avro from 'avsc';
import { DAY_MS } from '../base/durations.js';
import { type Block, decodeContainer } from './avro-container.js';
import type { Cell } from './typed-rows.js';

type FieldType = string | { type: FieldType; logicalType?: string; scale?: number } | FieldType[];

interface RecordSchema {
  name?: string;
  fields?: { name: string; type: FieldType }[];
}

const UNITS_PER_MS: Record<string, number> = {
  'timestamp-millis': 1,
  'timestamp-micros': 1e3,
  'timestamp-nanos': 1e6,
  date: 1 / DAY_MS,
};

/** avsc's own long refuses what a number cannot hold exactly, as any time in nanoseconds. */
const LONG = avro.types.LongType.__with({
  fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
  toBuffer: (value: bigint) => Buffer.from(BigInt64Array.of(value).buffer),
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === 'bigint',
  compare: (a: bigint, b: bigint) => Math.sign(Number(a - b)),
});
const typeHook = (schema: unknown): avro.Type | undefined =>
  schema === 'long' || (schema as { type?: unknown }).type === 'long' ? LONG : undefined;

/** The decimal that was meant: 317.69, where the float holds 317.690002. */
function shortestFloat(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}

function converterFor(type: FieldType): (value: unknown) => Cell {
  const branches = [type]
    .flat()
    .map((branch) => (typeof branch === 'string' ? { type: branch } : branch)) as Exclude<
    FieldType,
    string | FieldType[]
  >[];
  const logical = branches.find((branch) => branch.logicalType);
  const kind = logical?.logicalType ?? '';
  const unitsPerMs = UNITS_PER_MS[kind.replace('local-', '')];
  const hasFloat = branches.some((branch) => branch.type === 'float');
  return function convert(value: unknown): Cell {
    if (unitsPerMs && (typeof value === 'number' || typeof value === 'bigint')) {
      const time = new Date(Math.round(Number(value) / unitsPerMs));
      // A date and a local timestamp are what a calendar and a clock showed, and name no instant.
      return kind.startsWith('timestamp')
        ? time
        : (time.toJSON()?.replace(kind === 'date' ? /T.*/ : 'Z', '') ?? time);
    }
    if (typeof value === 'number') return hasFloat ? shortestFloat(value) : value;
    if (typeof value !== 'object' || value === null) return value as Cell;
    if (Buffer.isBuffer(value)) {
      if (kind !== 'decimal') return value.toString();
      const unscaled = BigInt.asIntN(value.length * 8, BigInt(`0x0${value.toString('hex')}`));
      return Number(`${unscaled}e-${logical?.scale ?? 0}`);
    }
    // avsc wraps the value of a union whose branches it could not tell apart.
    const { unwrap } = value as { unwrap?: () => unknown };
    return unwrap
      ? convert(unwrap.call(value))
      : JSON.stringify(value, (_, part: unknown) => (typeof part === 'bigint' ? Number(part) : part));
  };
}

function* rowsOf(schema: RecordSchema, blocks: Iterable<Block>): Generator<Cell[]> {
  const fields = (schema.fields ?? []).map(({ name, type }) => ({ name, convert: converterFor(type) }));
  yield fields.map((field) => field.name);
  // Polars leaves the record's name empty.
  const type = avro.Type.forSchema({ ...schema, name: schema.name || 'Row' } as avro.Schema, { typeHook });
  for (const { count, data } of blocks) {
    let offset = 0;
    for (let index = 0; index < count; index++) {
      const record = type.decode(data, offset);
      if ((offset = record.offset) < 0) throw new Error('a block ends inside a record');
      yield fields.map(({ name, convert }) => convert((record.value as Record<string, unknown>)[name]));
    }
    if (offset !== data.length) throw new Error('a block holds more than its records');
  }
}

/** The field names, and then each record. The names need only the start of the file. */
export function avroRows(file: Buffer): Generator<Cell[]> {
  const { schema, blocks } = decodeContainer(file);
  return rowsOf(schema as RecordSchema, blocks);
}
