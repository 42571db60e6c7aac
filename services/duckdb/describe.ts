import type { PreparedStatement, Type } from '@duckdb/node-bindings';
import type { BaseType, Schema } from '../base/columns/schema.js';
import { duckdb } from './bindings.js';
import type { Database } from './database.js';
import { quoteName, SQL_TYPES } from './quote.js';

function nearestType(type: Type): BaseType {
  const name = duckdb().Type[type];
  if (/^U?(TINY|SMALL|BIG|HUGE)INT$|^U?INTEGER$/.test(name)) return 'int';
  if (/^(FLOAT|DOUBLE|DECIMAL)$/.test(name)) return 'double';
  if (/^(DATE$|TIMESTAMP)/.test(name)) return 'timestamp';
  return name === 'BOOLEAN' ? 'boolean' : 'string';
}

export interface TypedQuery {
  schema: Schema;
  sql: string;
  /** The query as DuckDB has planned it, if no column needed a cast. */
  planned?: PreparedStatement;
}

/** A query's columns, and the same query with each cast to the nearest of our types. */
export async function typedQuery(database: Database, sql: string): Promise<TypedQuery> {
  const api = duckdb();
  // The line break ends a comment at the end of the query.
  const inner = `(${sql}\n)`;
  const statement = await database.prepare(`SELECT * FROM ${inner}`);
  const columns = Array.from({ length: api.prepared_statement_column_count(statement) }, (_, index) => {
    const found = api.prepared_statement_column_type(statement, index);
    return { name: api.prepared_statement_column_name(statement, index), type: nearestType(found), found };
  });
  const casts = columns.map(
    ({ name, type }) => `CAST(${quoteName(name)} AS ${SQL_TYPES[type]}) AS ${quoteName(name)}`,
  );
  return {
    schema: Object.fromEntries(columns.map(({ name, type }) => [name, `${type}?` as const])),
    sql: `SELECT ${casts.join(', ')} FROM ${inner}`,
    planned: columns.every(({ type, found }) => api.Type[found] === SQL_TYPES[type]) ? statement : undefined,
  };
}
