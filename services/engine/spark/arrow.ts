import { DataType, Table as ArrowTable, tableFromIPC, tableToIPC, util, type Vector } from 'apache-arrow';
import { type Batch, toBatch, toColumn } from '../../base/columns/batch.js';
import { rowsOf } from '../../base/columns/rows.js';
import type { BaseType, Row, Schema, Value } from '../../base/columns/schema.js';
import { toArrow } from '../dataframe/to-arrow.js';
import type { Table } from '../driver/driver.js';
import { HEAP_PER_CELL, requireHeap } from '../rdd/heap-guard.js';
import type { SparkClient } from './connect/client.js';

function nearestType(type: DataType): BaseType {
  if (DataType.isInt(type)) return 'int';
  if (DataType.isFloat(type) || DataType.isDecimal(type)) return 'double';
  if (DataType.isTimestamp(type) || DataType.isDate(type)) return 'timestamp';
  return DataType.isBool(type) ? 'boolean' : 'string';
}

function valueAt(vector: Vector<DataType>, row: number): Value {
  const value = vector.get(row) as Value;
  if (value === null) return null;
  if (DataType.isDecimal(vector.type))
    return Number(`${util.bigNumToString(value as never)}e-${vector.type.scale}`);
  return nearestType(vector.type) === 'string' ? String(value) : value;
}

/** Runs a query, and gives its result in the nearest of our types. */
export async function queryTable(client: SparkClient, sql: string, staysInBatches = false): Promise<Table> {
  const table: Table = { schema: {}, batches: [] };
  let cells = 0;
  for await (const piece of client.sql(sql)) {
    const arrow: ArrowTable = tableFromIPC(piece);
    const fields = arrow.schema.fields.map(({ name, type }) => ({
      name,
      type: nearestType(type as DataType),
    }));
    table.schema = Object.fromEntries(fields.map(({ name, type }) => [name, `${type}?` as const]));
    const columns: Batch['columns'] = {};
    fields.forEach(({ name, type }, index) => {
      const vector = arrow.getChildAt(index) as Vector<DataType>;
      columns[name] = toColumn(type, arrow.numRows, (row) => valueAt(vector, row));
    });
    table.batches.push({ length: arrow.numRows, columns });
    if (!staysInBatches) requireHeap((cells += arrow.numRows * fields.length) * HEAP_PER_CELL);
  }
  return table;
}

export async function queryRows(client: SparkClient, sql: string): Promise<Row[]> {
  const { schema, batches } = await queryTable(client, sql);
  return rowsOf(schema, batches);
}

export const schemaOf = async (client: SparkClient, sql: string): Promise<Schema> =>
  (await queryTable(client, `SELECT * FROM (${sql}\n) described LIMIT 0`)).schema;

/** Sends rows to Spark, and returns the name of their view. */
export async function viewOfRows(client: SparkClient, schema: Schema, rows: readonly Row[]): Promise<string> {
  const table = toArrow({ schema, batches: [toBatch(schema, rows)] });
  return client.view({ rows: { arrow: tableToIPC(table, 'stream') } });
}
