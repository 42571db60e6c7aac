import avro from 'avsc';
import type { Batch, Column } from '../../base/columns/batch.js';
import {
  baseType,
  type BaseType,
  type ColumnType,
  isNullable,
  type Schema,
} from '../../base/columns/schema.js';
import { type Block, encodeContainer } from '../../table/avro-container.js';
import { booleanCodes, type Cell, codedCell, encodeRows } from './cells.js';

const AVRO_TYPES: Record<BaseType, string | object> = {
  string: 'string',
  double: 'double',
  int: 'long',
  boolean: 'boolean',
  timestamp: { type: 'long', logicalType: 'timestamp-millis' },
};

// The indexes 0 and 1, as Avro writes whole numbers.
const [NULL_BRANCH, VALUE_BRANCH] = [0, 2];

function avroSchema(name: string, schema: Schema): object {
  const fields = Object.entries(schema).map(([column, type]) =>
    isNullable(type)
      ? { name: column, type: ['null', AVRO_TYPES[baseType(type)]], default: null }
      : { name: column, type: AVRO_TYPES[baseType(type)] },
  );
  return { type: 'record', name, namespace: 'gridlake', fields };
}

/** The union's branch and eight bytes. Through avsc, finding the branch is most of the time. */
function doubleCell(numbers: Float64Array): Cell {
  let [viewed, view]: [Buffer?, DataView?] = [];
  return {
    mostBytes: 9,
    write(row, out, offset) {
      const isBlank = Number.isNaN(numbers[row]);
      out[offset++] = isBlank ? NULL_BRANCH : VALUE_BRANCH;
      if (isBlank) return offset;
      if (out !== viewed) [viewed, view] = [out, new DataView(out.buffer, out.byteOffset, out.length)];
      view!.setFloat64(offset, numbers[row]!, true);
      return offset + 8;
    },
  };
}

/** A record is its fields' encodings one after another, so avsc encodes field by field, and each text once. */
function avroCell(field: avro.Type, type: ColumnType, column: Column): Cell {
  // A dictionary lists null even where no row has it.
  const encode = (value: unknown): Buffer =>
    value === null && !isNullable(type) ? Buffer.alloc(0) : field.toBuffer(value);
  if (!(column instanceof Float64Array)) return codedCell(column.values.map(encode), column.codes);
  if (baseType(type) === 'boolean') return codedCell([null, false, true].map(encode), booleanCodes(column));
  if (type === 'double?') return doubleCell(column);
  return {
    mostBytes: 16,
    write: (row, out, offset) => field.encode(Number.isNaN(column[row]) ? null : column[row], out, offset),
  };
}

export function encodeAvro(name: string, schema: Schema, batches: Iterable<Batch>): Iterable<Uint8Array> {
  const written = avroSchema(name, schema);
  const { fields } = avro.Type.forSchema(written as avro.Schema) as avro.types.RecordType;
  function* blocks(): Generator<Block> {
    for (const { length, columns } of batches) {
      yield* encodeRows(
        fields.map((field) => avroCell(field.type, schema[field.name]!, columns[field.name]!)),
        length,
      );
    }
  }
  return encodeContainer(written, blocks());
}
