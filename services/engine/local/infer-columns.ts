import { collectRows } from '../../base/columns/rows.js';
import { baseType } from '../../base/columns/schema.js';
import type { Database } from '../../duckdb/database.js';
import { typedQuery } from '../../duckdb/describe.js';
import { quoteName, SQL_TYPES } from '../../duckdb/quote.js';
import { selectList } from '../../duckdb/scan.js';
import { GridlakeError } from '../../base/errors.js';
import { type FileSet, withoutSecrets } from '../dataframe/files/file-set.js';
import type { LocalFile } from '../dataframe/files/local-files.js';
import { together } from '../dataframe/files/partitions.js';
import type { Found, Question } from '../dataframe/find-columns.js';
import { type FrameType, heldAs } from '../dataframe/nodes.js';
import { isTooLargeSql } from '../dataframe/whole-numbers.js';
import { queryFailure } from './query-failure.js';
import { columnsOfScan, csvScan, jsonAsText, jsonAsTyped, parquetScan, textOrNull } from './user-files.js';

// Only what can be read in one way. So 007, 1,5 and 03-06-24 stay text, as does a number too long for a double.
const WHOLE = '[+-]?(0|[1-9][0-9]{0,14})';
const NOT_FINITE = 'NaN|nan|[+-]?[Ii]nf(inity)?';
const DATE = '[0-9]{4}-[0-9]{2}-[0-9]{2}';
const SPELLINGS = {
  int: WHOLE,
  double: `(${WHOLE}(\\.[0-9]*)?|[+-]?\\.[0-9]+)([eE][+-]?[0-9]+)?|${NOT_FINITE}`,
  boolean: '(?i)true|false',
  date: DATE,
  timestamp: `${DATE}([T ][0-9]{2}:[0-9]{2}(:[0-9]{2}(\\.[0-9]+)?)?(Z|[+-][0-9]{2}(:?[0-9]{2})?)?)?`,
};

/** A column's type is that of the first of its tests that holds over all rows, or else `otherwise`. */
interface Candidate {
  name: string;
  tests: (readonly [sql: string, type: FrameType])[];
  otherwise: FrameType;
}

const spelt = (name: string, pattern: string): string =>
  `regexp_full_match(trim(${quoteName(name)}), '${pattern}')`;

const bySpelling = (
  name: string,
  types = Object.keys(SPELLINGS) as (keyof typeof SPELLINGS)[],
): Candidate => ({
  name,
  tests: types.map((type) => [`bool_and(${spelt(name, SPELLINGS[type])})`, type]),
  otherwise: 'string',
});

async function decide(database: Database, scan: string, candidates: Candidate[]): Promise<Found> {
  const cells = candidates.map(({ tests, otherwise }, index) => {
    const cases = tests.map(([test, type]) => `WHEN ${test} THEN '${type}'`);
    return `CASE WHEN count(*) = 0 THEN '${otherwise}' ${cases.join(' ')} ELSE '${otherwise}' END AS c${index}`;
  });
  const schema = Object.fromEntries(candidates.map((_, index) => [`c${index}`, 'string' as const]));
  const [row] = await collectRows(schema, database.query(`SELECT ${cells.join(', ')} FROM ${scan}`));
  return candidates.map(({ name }, index) => [name, row![`c${index}`] as FrameType]);
}

/** With DuckDB's own type, and in the query's order, which the keys of a schema are not where a name is a number. */
async function describe(
  database: Database,
  sql: string,
): Promise<[name: string, type: FrameType, inSql: string][]> {
  const { schema } = await typedQuery(database, sql);
  const rows = (await collectRows(
    { column_name: 'string', column_type: 'string' },
    database.query(`SELECT column_name, column_type FROM (DESCRIBE SELECT * FROM (${sql}\n))`),
  )) as { column_name: string; column_type: string }[];
  return rows.map(({ column_name: name, column_type: inSql }) => [
    name,
    inSql === 'DATE' ? 'date' : baseType(schema[name]!),
    inSql,
  ]);
}

async function ofCsv(database: Database, files: LocalFile[], separator?: string): Promise<Found> {
  const groups = together(files, ({ csv }) => csv);
  const paths = groups.map(([{ shown }]) => shown);
  const scans = groups.map((group) => csvScan(group, separator));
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
  return decide(
    database,
    `(${scans.map((scan) => `SELECT ${selectList(names)} FROM ${scan}`).join(' UNION ALL ')})`,
    names.map((name) => bySpelling(name)),
  );
}

async function ofJson(database: Database, files: LocalFile[]): Promise<Found> {
  await columnsOfScan(database, jsonAsTyped(files), files[0]!.shown);
  const columns = await describe(database, `SELECT * FROM ${jsonAsTyped(files)}`);
  const candidates = columns.map(([name, type, inSql]): Candidate => {
    if (type === 'int' || type === 'double') {
      const isTooLarge = `bool_or(${spelt(name, '-?[0-9]+')} AND ${isTooLargeSql(quoteName(name))})`;
      return { name, tests: [[isTooLarge, 'string']], otherwise: type };
    }
    if (type === 'boolean') return { name, tests: [], otherwise: type };
    if (inSql !== 'JSON') return bySpelling(name, ['date', 'timestamp']);
    // Numbers and texts. JSON has no NaN, so Spark writes it as a text.
    const areNumbers = `bool_and(${spelt(name, SPELLINGS.double)}) AND bool_or(${spelt(name, NOT_FINITE)})`;
    return { name, tests: [[areNumbers, 'double']], otherwise: 'string' };
  });
  return decide(
    database,
    jsonAsText(
      files,
      columns.map(([name]) => name),
    ),
    candidates,
  );
}

async function ofParquet(database: Database, files: LocalFile[]): Promise<Found> {
  const columns = await describe(database, `SELECT * FROM ${parquetScan(files)}`);
  const candidates = columns.map(([name, otherwise, inSql]): Candidate => {
    const mayBeLarge = /^U?(BIG|HUGE)INT$|^DECIMAL\(\d+,0\)$/.test(inSql);
    return {
      name,
      tests: mayBeLarge ? [[`bool_or(${isTooLargeSql(quoteName(name))})`, 'string']] : [],
      otherwise,
    };
  });
  return decide(database, parquetScan(files), candidates);
}

async function ofFolders(database: Database, files: LocalFile[]): Promise<Found> {
  const names = [...new Set(files.flatMap(({ partition }) => Object.keys(partition)))];
  if (names.length === 0) return [];
  const rows = new Set(
    files.map(({ partition }) => `(${names.map((name) => textOrNull(partition[name])).join()})`),
  );
  return decide(
    database,
    `(VALUES ${[...rows].join()}) folders(${selectList(names)})`,
    names.map((name) => bySpelling(name)),
  );
}

/** The files' own columns, and then those that their folders name. */
export async function columnsOfFiles(
  database: Database,
  { format, separator, paths }: FileSet,
  files: LocalFile[],
): Promise<Found> {
  if (files.length === 0) {
    throw new GridlakeError('it is empty, so its columns cannot be inferred', {
      file: withoutSecrets(paths[0]!),
      fix: `give them, as in read.${format}(path, { zone: 'string' })`,
    });
  }
  const own = await {
    csv: () => ofCsv(database, files, separator),
    json: () => ofJson(database, files),
    parquet: () => ofParquet(database, files),
    avro: async () => (await import('./user-avro.js')).columnsOfAvro(files.map(({ local }) => local)),
  }[format]();
  const isNew = (name: string): boolean => own.every(([taken]) => taken.toLowerCase() !== name.toLowerCase());
  return [...own, ...(await ofFolders(database, files)).filter(([name]) => isNew(name))];
}

/** Binds the query to tables with no rows. */
export async function columnsOfQuery(
  database: Database,
  { sql, tables }: Extract<Question, { sql: string }>,
): Promise<Found> {
  for (const [table, columns] of tables) {
    const cells = columns.map(
      ([name, type]) => `CAST(NULL AS ${SQL_TYPES[heldAs(type ?? 'double')]}) AS ${quoteName(name)}`,
    );
    await database.run(`CREATE TEMP VIEW ${quoteName(table)} AS SELECT ${cells.join(', ')}`);
  }
  const columns = await describe(database, sql).catch((error: unknown) => {
    throw new GridlakeError(queryFailure(error).reason, {
      fix: 'check the query. If only Spark reads it, or it uses a column made by expr, give its columns after it',
    });
  });
  return columns.map(([name, type]) => [name, type]);
}
