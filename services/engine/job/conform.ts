import { inspect } from 'node:util';
import { baseType, isNullable, type Row, type Schema, type Value } from '../../columns/schema.js';
import { GridlakeError } from '../../runtime/errors.js';
import { IS_OF_TYPE } from './check-schema.js';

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
