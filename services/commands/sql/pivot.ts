// DuckDB turns a PIVOT that lists no values into several statements: one that finds the values of each ON column, and
// then the query. It can neither show the syntax tree of those, nor prepare them as one query.
import { duckdb } from '../../duckdb/bindings.js';
import type { Database } from '../../duckdb/database.js';
import { quoteText } from '../../duckdb/quote.js';

/** What can follow an ON column. */
const AFTER_COLUMN = /[,);]|\b(?:using|group|order|limit|offset|union|except|intersect)\b|$/gi;

async function statementCount(database: Database, sql: string): Promise<number> {
  if (!/pivot/i.test(sql)) return 1;
  return (await duckdb().extract_statements(database.connection, sql)).statement_count;
}

/**
 * The same text with a list of values for each ON column, so that it can be checked like any query. DuckDB's parser
 * says where a list belongs: only there does it save a statement.
 */
export async function withPivotValues(database: Database, sql: string): Promise<string> {
  let count = await statementCount(database, sql);
  for (const { index } of [...sql.matchAll(AFTER_COLUMN)].reverse()) {
    if (count <= 1) break;
    const listed = `${sql.slice(0, index)}\nIN (0) ${sql.slice(index)}`;
    if ((await statementCount(database, listed)) === count - 1) [sql, count] = [listed, count - 1];
  }
  return sql;
}

/** One query that gives the rows of a checked statement. A PIVOT that must find its values is run for that. */
export async function asOneQuery(database: Database, sql: string): Promise<string> {
  if ((await statementCount(database, sql)) === 1) return `FROM query(${quoteText(sql)})`;
  await database.run(`CREATE TEMP TABLE _pivoted AS ${sql}`);
  return 'FROM _pivoted';
}
