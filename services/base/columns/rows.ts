import type { Batch } from './batch.js';
import { baseType, type BaseType, type Row, type Schema } from './schema.js';

type RowReader = (batch: Batch, visit: (row: Row) => void) => void;

const CELL: Record<BaseType, (column: string) => string> = {
  string: (column) => `${column}.values[${column}.codes[i]]`,
  double: (column) => `(n = ${column}[i]) === n ? n : null`,
  int: (column) => `(n = ${column}[i]) === n ? n : null`,
  boolean: (column) => `(n = ${column}[i]) === n ? n === 1 : null`,
  timestamp: (column) => `(n = ${column}[i]) === n ? new Date(n) : null`,
};

const readers = new Map<string, RowReader>();

/**
 * Turns batches into row objects. The loop is compiled for the schema, because V8 builds an object literal
 * several times faster than it sets properties by name. Names enter it as JSON strings only.
 */
export function rowReader(schema: Schema): RowReader {
  const key = JSON.stringify(schema);
  let reader = readers.get(key);
  if (!reader) {
    const columns = Object.entries(schema).map(([name, type], index) => ({
      variable: `const c${index} = batch.columns[${JSON.stringify(name)}];`,
      property: `${JSON.stringify(name)}: ${CELL[baseType(type)](`c${index}`)}`,
    }));
    const body = `${columns.map((column) => column.variable).join('\n')}
      for (let i = 0, n = 0; i < batch.length; i++) visit({ ${columns.map((column) => column.property).join(', ')} });`;
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    readers.set(key, (reader = new Function('batch', 'visit', body) as RowReader));
  }
  return reader;
}

export function rowsOf(schema: Schema, batches: Iterable<Batch>): Row[] {
  const rows: Row[] = [];
  const read = rowReader(schema);
  for (const batch of batches) read(batch, (row) => rows.push(row));
  return rows;
}

export async function collectRows(
  schema: Schema,
  batches: AsyncIterable<Batch> | Iterable<Batch>,
): Promise<Row[]> {
  const rows: Row[] = [];
  const read = rowReader(schema);
  for await (const batch of batches) read(batch, (row) => rows.push(row));
  return rows;
}
