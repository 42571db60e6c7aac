import * as arrow from 'apache-arrow';
import { rowsOf } from '../../base/columns/rows.js';
import { baseType, type BaseType } from '../../base/columns/schema.js';
import type { Table } from '../driver/driver.js';

const ARROW_TYPES: Record<BaseType, arrow.DataType> = {
  string: new arrow.Utf8(),
  double: new arrow.Float64(),
  int: new arrow.Int64(),
  boolean: new arrow.Bool(),
  timestamp: new arrow.TimestampMicrosecond('UTC'),
};

export function toArrow({ schema, batches }: Table): arrow.Table {
  const vectors: Record<string, arrow.Vector> = {};
  for (const [name, type] of Object.entries(schema)) {
    const builder = arrow.makeBuilder({ type: ARROW_TYPES[baseType(type)], nullValues: [null] });
    for (const batch of batches) {
      for (const { [name]: value } of rowsOf({ [name]: type }, [batch])) {
        builder.append(baseType(type) === 'int' && value !== null ? BigInt(value as number) : value);
      }
    }
    vectors[name] = builder.finish().toVector();
  }
  return new arrow.Table(vectors);
}
