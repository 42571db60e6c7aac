import avro from 'avsc';
import { DAY_MS } from '../base/durations.js';
import { type Block, decodeContainer } from './avro-container.js';
import type { Cell } from './typed-rows.js';

type FieldType = string | { type: FieldType; logicalType?: string; scale?: number } | FieldType[];

interface RecordSchema {
  fields?: { name: string; type: FieldType }[];
}

const UNITS_PER_MS: Record<string, number> = {
  'timestamp-millis': 1,
  'timestamp-micros': 1000,
  date: 1 / DAY_MS,
};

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
  const unitsPerMs = UNITS_PER_MS[logical?.logicalType ?? ''];
  const hasFloat = branches.some((branch) => branch.type === 'float');
  return function convert(value: unknown): Cell {
    if (typeof value === 'number') {
      if (unitsPerMs) return new Date(Math.round(value / unitsPerMs));
      return hasFloat ? shortestFloat(value) : value;
    }
    if (typeof value !== 'object' || value === null) return value as Cell;
    if (Buffer.isBuffer(value)) {
      if (logical?.logicalType !== 'decimal') return value.toString();
      const unscaled = BigInt.asIntN(value.length * 8, BigInt(`0x0${value.toString('hex')}`));
      return Number(`${unscaled}e-${logical.scale ?? 0}`);
    }
    // avsc wraps the value of a union whose branches it could not tell apart.
    const { unwrap } = value as { unwrap?: () => unknown };
    return unwrap ? convert(unwrap.call(value)) : JSON.stringify(value);
  };
}

function* rowsOf(schema: RecordSchema, blocks: Iterable<Block>): Generator<Cell[]> {
  const fields = (schema.fields ?? []).map(({ name, type }) => ({ name, convert: converterFor(type) }));
  yield fields.map((field) => field.name);
  const type = avro.Type.forSchema(schema as avro.Schema);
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
