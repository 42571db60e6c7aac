import { inspect } from 'node:util';
import type { Batch, Column } from '../../base/columns/batch.js';
import { rowsOf } from '../../base/columns/rows.js';
import {
  baseType,
  type ColumnType,
  isNullable,
  type Row,
  type Schema,
  type Value,
} from '../../base/columns/schema.js';
import { GridlakeError } from '../../base/errors.js';
import type { Table } from '../driver/driver.js';
import { IS_OF_TYPE } from './check-schema.js';

/** Rows, and the same by column if they came so. Then they are made only when they are asked for. */
export interface Conformed extends Pick<Table, 'kept'> {
  readonly rows: Row[];
  batches?: Batch[];
}

const LAST_DATE = 8.64e15;

/** Keeps the schema's columns, in its order, and refuses a value that is not of its column's type. */
export function conform(records: readonly unknown[], schema: Schema, owner: string): Row[] {
  const columns = Object.entries(schema).map(([name, type]) => ({
    name,
    type,
    nullable: isNullable(type),
    fits: IS_OF_TYPE[baseType(type)],
  }));
  return records.map((record, index) => {
    const row: Row = {};
    for (const { name, type, nullable, fits } of columns) {
      const value = (record as Record<string, unknown> | null)?.[name];
      if (value === null ? !nullable : !fits(value)) {
        const found =
          value === undefined ? `is ${inspect(record, { breakLength: Infinity })}` : `has ${inspect(value)}`;
        throw new GridlakeError(
          `row ${index + 1} of ${owner} ${found}, where the column ${name} needs the type ${type}`,
          {
            fix:
              value === null
                ? `declare it as '${type}?' to allow null`
                : 'make the rows and the declared columns agree',
          },
        );
      }
      row[name] = value as Value;
    }
    return row;
  });
}

function isAllOfType(column: Column, type: ColumnType): boolean {
  const nullable = isNullable(type);
  if ('codes' in column) return nullable || column.codes.every((code) => column.values[code] !== null);
  const most = baseType(type) === 'timestamp' ? LAST_DATE : Number.MAX_VALUE;
  return column.every((value) => Math.abs(value) <= most || (nullable && value !== value));
}

/** The same for a DataFrame's table, which mostly has the declared types already. */
export function conformTable(table: Table, schema: Schema, owner: string): Conformed {
  const { schema: found, batches, kept } = table;
  const fits = Object.entries(schema).every(
    ([name, type]) =>
      Object.hasOwn(found, name) &&
      baseType(found[name]!) === baseType(type) &&
      batches.every(({ columns }) => isAllOfType(columns[name]!, type)),
  );
  if (!fits) return { rows: conform(rowsOf(found, batches), schema, owner) };
  let rows: Row[] | undefined;
  return {
    batches,
    kept,
    get rows() {
      return (rows ??= rowsOf(schema, batches));
    },
  };
}
