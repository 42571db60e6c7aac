import { collectRows } from '../../base/columns/rows.js';
import type { Database } from '../../duckdb/database.js';
import { quoteText } from '../../duckdb/quote.js';
import { GridlakeError } from '../../base/errors.js';
import { withPivotValues } from './pivot.js';

/** Table functions that only give rows. Others read files, run SQL from a string, or switch on logs and profiles. */
const TABLE_FUNCTIONS = ['range', 'generate_series', 'unnest', 'json_each', 'json_tree'];

interface Node {
  type?: unknown;
  table_name?: string;
  schema_name?: string;
  cte_map?: { map: { key: string }[] };
  function?: { function_name?: string };
}

interface Parsed {
  error: boolean;
  error_type?: string;
  error_message?: string;
  statements?: unknown[];
}

const notReadOnly = (reason: string): GridlakeError =>
  new GridlakeError(`sql is read-only, and ${reason}`, {
    fix: 'give one SELECT, WITH, FROM, PIVOT, UNPIVOT, DESCRIBE, SUMMARIZE or SHOW TABLES statement over the tables of the lake',
  });

/**
 * Has DuckDB parse the text, without running it, and refuses all but one query. Returns the names of the tables
 * that it reads, each with whether the query defines one of that name itself, or undefined if it asks which there are.
 */
export async function checkStatement(
  database: Database,
  sql: string,
): Promise<Map<string, boolean> | undefined> {
  const text = quoteText(await withPivotValues(database, sql));
  const parse = `SELECT CAST(json_serialize_sql(CAST(${text} AS VARCHAR)) AS VARCHAR) AS tree`;
  const [row] = await collectRows({ tree: 'string' }, database.query(parse));
  const nodes: Node[] = [];
  // DuckDB writes a number too large for a double as a bare word, which is not JSON.
  const json = (row!.tree as string).replace(/"(?:[^"\\]|\\.)*"|-?Infinity|NaN/g, (token) =>
    token[0] === '"' ? token : '0',
  );
  const parsed = JSON.parse(json, (_, value: unknown) => {
    if (typeof value === 'object' && value !== null) nodes.push(value);
    return value;
  }) as Parsed;
  if (parsed.error_type === 'parser')
    throw new GridlakeError(`the SQL cannot be read: ${parsed.error_message}`, {
      fix: "correct it. The dialect is DuckDB's",
    });
  if (parsed.error || parsed.statements?.length !== 1) throw notReadOnly('takes exactly one query');

  for (const node of nodes) {
    const name =
      node.type === 'TABLE_FUNCTION' ? String(node.function?.function_name).toLowerCase() : undefined;
    if (name !== undefined && !TABLE_FUNCTIONS.includes(name)) throw notReadOnly(`does not run ${name}()`);
  }
  const lists = (node: Node) =>
    (node.type === 'SHOW_REF' && node.table_name) || node.schema_name === 'information_schema';
  if (nodes.some(lists)) return undefined;
  const own = nodes.flatMap((node) => node.cte_map?.map.map(({ key }) => key.toLowerCase()) ?? []);
  const names = nodes.flatMap((node) => (node.type === 'BASE_TABLE' ? [node.table_name!.toLowerCase()] : []));
  return new Map(names.map((name) => [name, own.includes(name)]));
}
