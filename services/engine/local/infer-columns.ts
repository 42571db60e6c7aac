import { readFile } from 'node:fs/promises';
import { collectRows } from '../../columns/rows.js';
import { baseType, type BaseType } from '../../columns/schema.js';
import type { Database } from '../../duckdb/database.js';
import { typedQuery } from '../../duckdb/describe.js';
import { quoteName, SQL_TYPES } from '../../duckdb/quote.js';
import { scanParquet, selectList } from '../../duckdb/scan.js';
import { GridlakeError, messageOf } from '../../runtime/errors.js';
import type { FileSet } from '../dataframe/files/file-set.js';
import type { Found, Question } from '../dataframe/find-columns.js';
import { csvScan, jsonAsText, jsonColumns, queryFailure } from './user-files.js';

// Only what can be read in one way. So 007, 1,5 and 03-06-24 stay text, as does a number too long for a double.
const WHOLE = '[+-]?(0|[1-9][0-9]{0,14})';
const SPELLINGS: [BaseType, string][] = [
  ['int', WHOLE],
  ['double', `(${WHOLE}(\\.[0-9]*)?|[+-]?\\.[0-9]+)([eE][+-]?[0-9]+)?`],
  ['boolean', '(?i)true|false'],
  [
    'timestamp',
    '[0-9]{4}-[0-9]{2}-[0-9]{2}([T ][0-9]{2}:[0-9]{2}(:[0-9]{2}(\\.[0-9]+)?)?(Z|[+-][0-9]{2}(:?[0-9]{2})?)?)?',
  ],
];

/** In the query's order, which the keys of a schema are not where a name is a number. */
async function describe(database: Database, sql: string): Promise<Found> {
  const { schema } = await typedQuery(database, sql);
  const rows = await collectRows(
    { column_name: 'string' },
    database.query(`SELECT column_name FROM (DESCRIBE SELECT * FROM (${sql}\n))`),
  );
  return rows.map(({ column_name }) => [column_name as string, baseType(schema[column_name as string]!)]);
}

/** The first type that every value of a text column is spelt as. */
async function bySpelling(
  database: Database,
  scan: string,
  names: string[],
  spellings = SPELLINGS,
): Promise<Found> {
  const tests = names.map((name, index) => {
    const cases = spellings.map(
      ([type, pattern]) =>
        `WHEN bool_and(regexp_full_match(trim(${quoteName(name)}), '${pattern}')) THEN '${type}'`,
    );
    return `CASE ${cases.join(' ')} ELSE 'string' END AS c${index}`;
  });
  const schema = Object.fromEntries(names.map((_, index) => [`c${index}`, 'string' as const]));
  const [row] = await collectRows(schema, database.query(`SELECT ${tests.join(', ')} FROM ${scan}`));
  return names.map((name, index) => [name, row![`c${index}`] as BaseType]);
}

async function ofCsv(database: Database, paths: string[], separator?: string): Promise<Found> {
  const scans = paths.map((path) => csvScan(path, separator, 'all_varchar = true'));
  const headers: string[][] = [];
  for (const scan of scans)
    headers.push((await describe(database, `SELECT * FROM ${scan}`)).map(([name]) => name));
  const names = headers[0]!;
  const other = headers.findIndex(
    (header) => header.length !== names.length || header.some((name) => !names.includes(name)),
  );
  if (other >= 0)
    throw new GridlakeError(`its columns are not those of ${paths[0]}`, {
      file: paths[other],
      fix: 'give the columns to read',
    });
  const likely = separator === undefined && names.length === 1 && /[;\t|]/.exec(names[0]!)?.[0];
  if (likely)
    throw new GridlakeError('its header has no comma', {
      file: paths[0],
      fix: `give the separator, as in { sep: ${JSON.stringify(likely)} }`,
    });
  return bySpelling(
    database,
    `(${scans.map((scan) => `SELECT ${selectList(names)} FROM ${scan}`).join(' UNION ALL ')})`,
    names,
  );
}

async function ofJson(database: Database, paths: string[]): Promise<Found> {
  const schema = await jsonColumns(database, paths);
  const names = Object.keys(schema);
  const spelt = await bySpelling(database, jsonAsText(paths, names), names, SPELLINGS.slice(-1));
  return spelt.map(([name, type]) => [
    name,
    /^(string|timestamp)/.test(schema[name]!) ? type : baseType(schema[name]!),
  ]);
}

const AVRO_TYPES: Record<string, BaseType | undefined> = {
  int: 'int',
  long: 'int',
  float: 'double',
  double: 'double',
  boolean: 'boolean',
};

async function ofAvro(path: string): Promise<Found> {
  const { decodeContainer } = await import('../../table/avro-container.js');
  try {
    const { fields } = decodeContainer(await readFile(path)).schema as {
      fields: { name: string; type: unknown }[];
    };
    return fields.map(({ name, type: union }) => {
      const branch = [union].flat().find((each) => each !== 'null');
      const { type, logicalType = '' } = (typeof branch === 'string' ? { type: branch } : branch) as {
        type: string;
        logicalType?: string;
      };
      return [name, /^(date|timestamp)/.test(logicalType) ? 'timestamp' : (AVRO_TYPES[type] ?? 'string')];
    });
  } catch (error) {
    throw new GridlakeError(messageOf(error), { file: path });
  }
}

export function columnsOfFiles(
  database: Database,
  { format, separator }: FileSet,
  paths: string[],
): Promise<Found> {
  if (format === 'csv') return ofCsv(database, paths, separator);
  if (format === 'json') return ofJson(database, paths);
  return format === 'avro' ? ofAvro(paths[0]!) : describe(database, `SELECT * FROM ${scanParquet(paths)}`);
}

/** Binds the query to tables with no rows. */
export async function columnsOfQuery(
  database: Database,
  { sql, tables }: Extract<Question, { sql: string }>,
): Promise<Found> {
  for (const [table, columns] of tables) {
    const cells = columns.map(
      ([name, type]) => `CAST(NULL AS ${SQL_TYPES[type ?? 'double']}) AS ${quoteName(name)}`,
    );
    await database.run(`CREATE TEMP VIEW ${quoteName(table)} AS SELECT ${cells.join(', ')}`);
  }
  return describe(database, sql).catch((error: unknown) => {
    throw new GridlakeError(queryFailure(error).reason, {
      fix: 'check the query. If only Spark reads it, or it uses a column made by expr, give its columns after it',
    });
  });
}
