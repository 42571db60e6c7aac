import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { collectRows } from '../../columns/rows.js';
import { baseType, type Row, type Schema } from '../../columns/schema.js';
import { type Database, withDatabase } from '../../duckdb/database.js';
import { typedQuery } from '../../duckdb/describe.js';
import { quoteName, quotePath, quoteText, SQL_TYPES } from '../../duckdb/quote.js';
import { scanParquet } from '../../duckdb/scan.js';
import { GridlakeError, messageOf } from '../../runtime/errors.js';
import { runTasks } from '../../runtime/threads.js';
import { timeOfText } from '../dataframe/cast.js';
import type { FileSet } from '../dataframe/files/file-set.js';
import { checkColumns } from '../job/check-schema.js';
import { avroToParquet } from './avro-to-parquet.js';
import { plainTime } from './scans.js';

/** A cast would round 1.5 without a word. */
const wholeNumber = (column: string, owner: string): string =>
  `CASE WHEN CAST(${column} AS DOUBLE) % 1 <> 0 THEN error(${quoteText(`${owner} has a fraction: `)} || ${column}) ELSE CAST(${column} AS BIGINT) END`;

/** The columns of a scan as the schema types them. `found` says which of them the scan has as text. */
export function typedColumns(scan: string, schema: Schema, found: Schema = {}, file?: string): string {
  const columns = Object.entries(schema).map(([name, type]) => {
    const column = quoteName(name);
    const owner = `the column ${name}`;
    if (baseType(type) === 'int') return `${wholeNumber(column, owner)} AS ${column}`;
    if (baseType(type) !== 'timestamp') return `CAST(${column} AS ${SQL_TYPES[baseType(type)]}) AS ${column}`;
    if (!found[name]?.startsWith('string'))
      return `${plainTime(`CAST(${column} AS TIMESTAMPTZ)`)} AS ${column}`;
    return `${timeOfText(column, false, quoteText(file ? `${owner} of ${file}` : owner))} AS ${column}`;
  });
  return `SELECT ${columns.join(', ')} FROM ${scan}`;
}

// Numbers are typed in the reader, which reports a bad one with its line. A bad time it would turn into null.
const READ_FROM_CSV_AS = { ...SQL_TYPES, int: 'DOUBLE', timestamp: 'VARCHAR' };

export const csvScan = (path: string, separator: string | undefined, types: string): string =>
  `read_csv(${quotePath(path)}, ${types}, header = true, skip = 0, delim = ${quoteText(separator ?? ',')}, quote = '"', escape = '"', comment = '', hive_partitioning = false)`;

const jsonScan = (paths: string[], options: string): string =>
  `read_json([${paths.map(quotePath).join(', ')}], ${options}, hive_partitioning = false)`;

export const columnsOfScan = async (database: Database, scan: string): Promise<Schema> =>
  (await typedQuery(database, `SELECT * FROM ${scan}`)).schema;

export const jsonColumns = (database: Database, paths: string[]): Promise<Schema> =>
  columnsOfScan(
    database,
    jsonScan(paths, 'records = true, sample_size = -1, union_by_name = true, maximum_depth = 2'),
  );

/** As text, since the reader would take 03-06-24 for a date and round a fraction. */
export const jsonAsText = (paths: string[], names: string[]): string =>
  jsonScan(
    paths,
    `format = 'auto', records = true, columns = {${names.map((name) => `${quoteText(name)}: 'VARCHAR'`).join(', ')}}`,
  );

/** Some columns of the user's files, whose other columns are unknown. */
export async function scanFiles(
  database: Database,
  { format, separator }: FileSet,
  paths: string[],
  schema: Schema,
  scratch: string,
): Promise<string> {
  const names = Object.keys(schema);
  const asText: Schema = Object.fromEntries(names.map((name) => [name, 'string']));
  if (format === 'parquet')
    return typedColumns(scanParquet(paths), schema, await columnsOfScan(database, scanParquet(paths)));
  if (format === 'avro') {
    const conversions = paths.map((from) => ({ from, to: join(scratch, `${randomUUID()}.parquet`), schema }));
    await runTasks(avroToParquet, conversions, { inline: paths.length === 1 });
    return typedColumns(scanParquet(conversions.map(({ to }) => to)), schema);
  }
  if (format === 'json') {
    // Or a misspelt name would be a column of nulls.
    checkColumns(names, Object.keys(await jsonColumns(database, paths)));
    return typedColumns(jsonAsText(paths, names), schema, asText);
  }
  const types = Object.entries(schema).map(
    ([name, type]) => `${quoteText(name)}: '${READ_FROM_CSV_AS[baseType(type)]}'`,
  );
  // File by file, so that each is read by its own header.
  return paths
    .map((path) =>
      typedColumns(csvScan(path, separator, `types = {${types.join(', ')}}`), schema, asText, path),
    )
    .join(' UNION ALL ');
}

/** What follows a blank line is DuckDB's view of our generated SQL and its own options. */
export function queryFailure(error: unknown): GridlakeError {
  if (error instanceof GridlakeError) return error;
  const file = /^ {2}file = (.+)$/m.exec(messageOf(error))?.[1];
  return new GridlakeError(`the query failed: ${messageOf(error).split('\n\n')[0]}`, { file });
}

export const readRows = (files: FileSet, paths: string[], schema: Schema, scratch: string): Promise<Row[]> =>
  withDatabase(async (database) =>
    collectRows(schema, database.query(await scanFiles(database, files, paths, schema, scratch))),
  ).catch((error: unknown) => Promise.reject(queryFailure(error)));
