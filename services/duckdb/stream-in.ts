import type { DataChunk, Vector } from '@duckdb/node-bindings';
import type { Batch, TextColumn } from '../columns/batch.js';
import { slice } from '../columns/reshape.js';
import { baseType, type Schema } from '../columns/schema.js';
import { messageOf } from '../runtime/errors.js';
import { duckdb } from './bindings.js';
import type { Database } from './database.js';
import { decodeNumber } from './load.js';
import { quoteName } from './quote.js';
import { writeCodedTexts, writeNumbers } from './write-vector.js';

// Functions belong to the instance, which connections share.
let registered = 0;

interface Pass {
  batches: Iterator<Batch, void>;
  batch?: Batch;
  row: number;
}

function fillChunk(pass: Pass, names: readonly string[], chunk: DataChunk): void {
  while (!pass.batch || pass.row === pass.batch.length) {
    const next = pass.batches.next();
    if (next.done) return duckdb().data_chunk_set_size(chunk, 0);
    Object.assign(pass, { batch: next.value, row: 0 });
  }
  const { length, columns } = slice(
    pass.batch,
    pass.row,
    Math.min(pass.row + duckdb().vector_size(), pass.batch.length),
  );
  pass.row += length;
  duckdb().data_chunk_set_size(chunk, length);
  names.forEach((name, index) => {
    const [vector, column]: [Vector, Float64Array | TextColumn] = [
      duckdb().data_chunk_get_vector(chunk, index),
      columns[name]!,
    ];
    if (column instanceof Float64Array) writeNumbers(vector, column);
    else writeCodedTexts(vector, column);
  });
}

/**
 * Lets SQL scan batches as they are made, in order and without holding them. `open` is called for each scan.
 * Returns the subquery that gives them with the schema's types.
 */
export function streamIn(
  database: Database,
  schema: Schema,
  rows: number,
  open: () => Iterator<Batch, void>,
): string {
  const api = duckdb();
  const name = `stream_${registered++}`;
  const names = Object.keys(schema);
  const scan = api.create_table_function();
  api.table_function_set_name(scan, name);
  api.table_function_set_bind(scan, (info) => {
    for (const [column, type] of Object.entries(schema))
      api.bind_add_result_column(
        info,
        column,
        api.create_logical_type(baseType(type) === 'string' ? api.Type.VARCHAR : api.Type.DOUBLE),
      );
    api.bind_set_cardinality(info, rows, true);
  });
  api.table_function_set_init(scan, (info) => {
    const pass: Pass = { batches: open(), row: 0 };
    // A query with a limit stops before the end.
    database.onClose(() => pass.batches.return?.());
    api.init_set_init_data(info, pass);
  });
  api.table_function_set_function(scan, (info, chunk) => {
    try {
      fillChunk(api.function_get_init_data(info) as Pass, names, chunk);
    } catch (error) {
      api.function_set_error(info, messageOf(error));
    }
  });
  api.register_table_function(database.connection, scan);
  api.destroy_table_function_sync(scan);
  const typed = Object.entries(schema).map(([column, type]) =>
    baseType(type) === 'string'
      ? quoteName(column)
      : `${decodeNumber(quoteName(column), baseType(type))} AS ${quoteName(column)}`,
  );
  return `(SELECT ${typed.join(', ')} FROM ${name}())`;
}
