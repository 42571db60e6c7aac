import { type Batch, type Column, Dictionary } from '../base/columns/batch.js';
import { codesIn } from '../base/columns/reshape.js';
import { baseType, type BaseType, type Schema } from '../base/columns/schema.js';
import { duckdb } from './bindings.js';
import type { Database } from './database.js';
import { quoteName, quoteText, SQL_TYPES } from './quote.js';
import { writeNumbers } from './write-vector.js';

const asNumbers = (column: Column, dictionary: Dictionary): Float64Array | Uint32Array =>
  column instanceof Float64Array ? column : codesIn(dictionary, column);

/** Gives a DOUBLE that crossed from a batch its own type. */
function decodeNumber(column: string, type: BaseType): string {
  return type === 'timestamp'
    ? `make_timestamptz(CAST(${column} AS BIGINT) * 1000)`
    : `CAST(${column} AS ${SQL_TYPES[type]})`;
}

function decodeSql(column: string, type: BaseType, dictionary: Dictionary): string {
  if (type !== 'string') return decodeNumber(column, type);
  return `from_json(${quoteText(JSON.stringify(dictionary.values))}, '["VARCHAR"]')[${column} + 1]`;
}

/**
 * Copies batches into a temporary table and returns the query that reads them back with the schema's types.
 * Text crosses as dictionary codes, so that a whole vector is one memory copy.
 */
export async function loadBatches(
  database: Database,
  table: string,
  schema: Schema,
  batches: AsyncIterable<Batch> | Iterable<Batch>,
): Promise<string> {
  const api = duckdb();
  const columns = Object.entries(schema).map(([name, type], index) => ({
    name,
    type: baseType(type),
    stored: `c${index}`,
    storedType: baseType(type) === 'string' ? ('UINTEGER' as const) : ('DOUBLE' as const),
    dictionary: new Dictionary(),
  }));
  await database.run(
    `CREATE TEMP TABLE ${quoteName(table)} (${columns.map((column) => `${column.stored} ${column.storedType}`).join(', ')})`,
  );

  const appender = api.appender_create_ext(database.connection, 'temp', 'main', table);
  const chunk = api.create_data_chunk(
    columns.map((column) => api.create_logical_type(api.Type[column.storedType])),
  );
  for await (const batch of batches) {
    const numbers = columns.map((column) => asNumbers(batch.columns[column.name]!, column.dictionary));
    for (let start = 0; start < batch.length; start += api.vector_size()) {
      const end = Math.min(start + api.vector_size(), batch.length);
      api.data_chunk_reset(chunk);
      api.data_chunk_set_size(chunk, end - start);
      numbers.forEach((all, index) =>
        writeNumbers(api.data_chunk_get_vector(chunk, index), all.subarray(start, end)),
      );
      api.append_data_chunk(appender, chunk);
    }
  }
  api.appender_close_sync(appender);

  const decoded = columns.map(
    (column) => `${decodeSql(column.stored, column.type, column.dictionary)} AS ${quoteName(column.name)}`,
  );
  return `SELECT ${decoded.join(', ')} FROM ${quoteName(table)}`;
}
