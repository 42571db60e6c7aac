import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { collectRows } from '../../base/columns/rows.js';
import { baseType, pickColumns, type Row, type Schema } from '../../base/columns/schema.js';
import { type Database, withDatabase } from '../../duckdb/database.js';
import { typedQuery } from '../../duckdb/describe.js';
import { quoteName, quotePath, quoteText, SQL_TYPES } from '../../duckdb/quote.js';
import { scanParquet } from '../../duckdb/scan.js';
import { GridlakeError, messageOf } from '../../base/errors.js';
import { runTasks } from '../../base/threads.js';
import { timeOfText } from '../dataframe/cast.js';
import type { FileSet } from '../dataframe/files/file-set.js';
import type { LocalFile } from '../dataframe/files/local-files.js';
import { type Partition, together } from '../dataframe/files/partitions.js';
import { nanAsNull } from '../dataframe/numbers.js';
import { wholeNumberSql } from '../dataframe/whole-numbers.js';
import { checkColumns } from '../job/check-schema.js';
import { avroToParquet } from './avro-to-parquet.js';
import { queryFailure } from './query-failure.js';
import { plainTime } from './scans.js';

interface Origin {
  /** Says which columns the scan has as text. */
  found?: Schema;
  partition?: Partition;
  file?: string;
}

export const textOrNull = (text: string | null = null): string =>
  text === null ? 'CAST(NULL AS VARCHAR)' : quoteText(text);

/** The columns of a scan as the schema types them. */
export function typedColumns(
  scan: string,
  schema: Schema,
  { found = {}, partition = {}, file }: Origin = {},
): string {
  function typed(name: string): string {
    const type = baseType(schema[name]!);
    const isOfFolder = Object.hasOwn(partition, name);
    const value = isOfFolder ? textOrNull(partition[name]) : quoteName(name);
    const owner = file ? `${name} of ${file}` : name;
    const cast = `CAST(${value} AS ${SQL_TYPES[type]})`;
    if (type === 'int') return wholeNumberSql(value, name, quoteText, false);
    if (type !== 'timestamp') return type === 'double' ? nanAsNull(cast, false) : cast;
    return isOfFolder || found[name]?.startsWith('string')
      ? timeOfText(value, false, quoteText(`the column ${owner}`))
      : plainTime(`CAST(${value} AS TIMESTAMPTZ)`);
  }
  const columns = Object.keys(schema).map((name) => `${typed(name)} AS ${quoteName(name)}`);
  return `SELECT ${columns.join(', ')} FROM ${scan}`;
}

// Numbers are typed in the reader, which reports a bad one with its line. A bad time it would turn into null.
const READ_FROM_CSV_AS = { ...SQL_TYPES, int: 'DOUBLE', timestamp: 'VARCHAR' };

const pathList = (files: LocalFile[]): string => `[${files.map(({ local }) => quotePath(local)).join(', ')}]`;

const SMALL_FILE = 1 << 20;

/** For files of one layout. */
export function csvScan(files: LocalFile[], separator = ',', types = 'all_varchar = true'): string {
  const { escape, skip } = files[0]!.csv!;
  const room =
    1024 + Math.max(...files.map(({ local, size }) => (local.endsWith('.csv') ? size : SMALL_FILE)));
  // Each scan would hold 32 MB, and a folder may have thousands of partitions.
  const buffer = room < SMALL_FILE ? `, buffer_size = ${room}, max_line_size = ${room}` : '';
  return `read_csv(${pathList(files)}, ${types}, header = true, skip = ${skip}, delim = ${quoteText(separator)}, quote = '"', escape = '${escape}', comment = '', hive_partitioning = false${buffer})`;
}

/** By name, or every file would be cast to the types of the first. */
export const parquetScan = (files: LocalFile[]): string =>
  `read_parquet(${pathList(files)}, union_by_name = true, hive_partitioning = false)`;

const jsonScan = (files: LocalFile[], options: string): string =>
  `read_json(${pathList(files)}, ${options}, hive_partitioning = false)`;

export const jsonAsTyped = (files: LocalFile[]): string =>
  jsonScan(files, 'records = true, sample_size = -1, union_by_name = true, maximum_depth = 2');

const fieldList = (fields: [name: string, type: string][]): string =>
  `{${fields.map(([name, type]) => `${quoteText(name)}: '${type}'`).join(', ')}}`;

/** As text, since the reader would take 03-06-24 for a date and round a fraction. It needs a column to count rows. */
export const jsonAsText = (files: LocalFile[], names: string[]): string =>
  jsonScan(
    files,
    `format = 'auto', records = true, columns = ${fieldList((names.length > 0 ? names : ['none']).map((name) => [name, 'VARCHAR']))}`,
  );

export const columnsOfScan = (database: Database, scan: string, file: string): Promise<Schema> =>
  typedQuery(database, `SELECT * FROM ${scan}`).then(
    ({ schema }) => schema,
    (error: unknown) => {
      if (!messageOf(error).includes('expected records')) throw error;
      throw new GridlakeError('it holds no JSON objects with fields', {
        file,
        fix: 'give an array of objects, or one object a line',
      });
    },
  );

/** Some columns of the user's files, whose other columns are unknown. */
export async function scanFiles(
  database: Database,
  { format, separator }: FileSet,
  files: LocalFile[],
  schema: Schema,
  scratch: string,
): Promise<string> {
  const names = Object.keys(schema);
  const asText: Schema = Object.fromEntries(names.map((name) => [name, 'string']));
  const inFile = ({ partition }: LocalFile): string[] =>
    names.filter((name) => !Object.hasOwn(partition, name));
  if (files.length === 0)
    return typedColumns('(SELECT 1 LIMIT 0)', schema, {
      partition: Object.fromEntries(names.map((name) => [name, null])),
    });
  if (format === 'json' && inFile(files[0]!).length > 0) {
    // Or a misspelt name would be a column of nulls.
    checkColumns(
      inFile(files[0]!),
      Object.keys(await columnsOfScan(database, jsonAsTyped(files), files[0]!.shown)),
    );
  }
  const converted = new Map(
    format === 'avro' ? files.map((file) => [file, join(scratch, `${randomUUID()}.parquet`)]) : [],
  );
  if (format === 'avro') {
    const conversions = [...converted].map(([file, to]) => ({
      from: file.local,
      to,
      schema: pickColumns(schema, inFile(file)),
    }));
    await runTasks(avroToParquet, conversions, { inline: files.length === 1 });
  }

  async function select(group: [LocalFile, ...LocalFile[]]): Promise<string> {
    const [first] = group;
    const { partition, shown: file } = first;
    if (format === 'avro')
      return typedColumns(scanParquet(group.map((each) => converted.get(each)!)), schema, { partition });
    if (format === 'json')
      return typedColumns(jsonAsText(group, inFile(first)), schema, { found: asText, partition });
    if (format === 'parquet') {
      const found = await columnsOfScan(database, parquetScan(group), file);
      const has = Object.keys(found).map((name) => name.toLowerCase());
      const missing = inFile(first).find((name) => !has.includes(name.toLowerCase()));
      if (missing !== undefined)
        throw new GridlakeError(`it has no column ${missing}`, {
          file,
          fix: `use ${Object.keys(found).join(', ')}`,
        });
      return typedColumns(parquetScan(group), schema, { found, partition });
    }
    const types = inFile(first).map((name): [string, string] => [
      name,
      READ_FROM_CSV_AS[baseType(schema[name]!)],
    ]);
    const scan = csvScan(group, separator, types.length > 0 ? `types = ${fieldList(types)}` : undefined);
    return typedColumns(scan, schema, {
      found: asText,
      partition,
      file: group.length === 1 ? file : undefined,
    });
  }
  const selects: string[] = [];
  for (const group of together(files, ({ partition, csv }) => [partition, csv]))
    selects.push(await select(group));
  return selects.join(' UNION ALL ');
}

export const readRows = (set: FileSet, files: LocalFile[], schema: Schema, scratch: string): Promise<Row[]> =>
  withDatabase(async (database) =>
    collectRows(schema, database.query(await scanFiles(database, set, files, schema, scratch))),
  ).catch((error: unknown) => Promise.reject(queryFailure(error)));
