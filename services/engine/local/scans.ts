import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { baseType, pickColumns, type Schema } from '../../columns/schema.js';
import type { Database } from '../../duckdb/database.js';
import { quoteName, quotePath, quoteText, SQL_TYPES } from '../../duckdb/quote.js';
import { scanCsv, scanParquet } from '../../duckdb/scan.js';
import { type Dataset, DATASETS, type Format } from '../../lake/datasets.js';
import { mapConcurrently } from '../../runtime/concurrency.js';
import { runTasks, threadCount } from '../../runtime/threads.js';
import { isDerived, storedColumns } from '../job/datasets.js';
import { type JobInputs, whereSql } from '../session/job-inputs.js';
import { avroToParquet } from './avro-to-parquet.js';
import type { LocalSettings } from './settings.js';

/** A plain UTC timestamp. Anything done to one with a time zone goes through ICU, which is far slower. */
export const plainTime = (column: string): string => `make_timestamp(epoch_us(${column}))`;

function datasetColumn(name: string): string {
  if (isDerived(name)) return `${name}(${plainTime('datetime')}) AS ${name}`;
  return name === 'datetime' ? `${plainTime('datetime')} AS datetime` : quoteName(name);
}

async function scanAvro(paths: string[], schema: Schema, inline: boolean, scratch: string): Promise<string> {
  const conversions = paths.map((from) => ({ from, to: join(scratch, `${randomUUID()}.parquet`), schema }));
  await runTasks(avroToParquet, conversions, { inline });
  return scanParquet(conversions.map(({ to }) => to));
}

/** DuckDB's own Avro reader is a download, so the wanted columns are decoded here, straight into its vectors. */
async function streamAvro(
  database: Database,
  paths: string[],
  schema: Schema,
  rows: number,
  inline: boolean,
): Promise<string> {
  const { streamIn } = await import('../../duckdb/stream-in.js');
  if (!inline) {
    const { readAvroOnThreads } = await import('../../lake/formats/avro-threads.js');
    return streamIn(database, schema, rows, () => readAvroOnThreads(paths, schema, threadCount()));
  }
  const { readAvro } = await import('../../lake/formats/avro-read.js');
  return streamIn(database, schema, rows, function* () {
    for (const path of paths) yield* readAvro(path, schema);
  });
}

export async function scanDataset(
  database: Database,
  dataset: Dataset,
  needed: readonly string[],
  inputs: JobInputs,
  settings: LocalSettings,
): Promise<string> {
  const { files, filter } = await inputs.dataset(dataset);
  const paths = await mapConcurrently(files, 4, async (file) => (await inputs.snapshot.localFile(file)).path);
  const schema = DATASETS[dataset];
  let scan = inputs.format === 'csv' ? scanCsv(paths, schema) : scanParquet(paths);
  if (inputs.format === 'avro') {
    const rows = files.reduce((sum, file) => sum + file.rows, 0);
    const stored = pickColumns(schema, storedColumns(needed, filter));
    scan = await streamAvro(database, paths, stored, rows, rows < settings.inlineRows);
  }
  // Literals in the column's own type, so that row groups outside the period are skipped.
  const where = whereSql(filter, quoteText, (time) => `'${new Date(time).toISOString()}'`);
  return `SELECT ${needed.map(datasetColumn).join(', ')} FROM ${scan}${where}`;
}

/** A cast would round 1.5 without a word. */
const wholeNumber = (column: string, name: string): string =>
  `CASE WHEN CAST(${column} AS DOUBLE) % 1 <> 0 THEN error(${quoteText(`the column ${name} has a fraction: `)} || ${column}) ELSE CAST(${column} AS BIGINT) END`;

/** The columns of a scan as the schema types them. */
export function typedColumns(scan: string, schema: Schema): string {
  const columns = Object.entries(schema).map(([name, type]) => {
    const column = quoteName(name);
    if (baseType(type) === 'timestamp') return `${plainTime(`CAST(${column} AS TIMESTAMPTZ)`)} AS ${column}`;
    return `${baseType(type) === 'int' ? wholeNumber(column, name) : `CAST(${column} AS ${SQL_TYPES[baseType(type)]})`} AS ${column}`;
  });
  return `SELECT ${columns.join(', ')} FROM ${scan}`;
}

// Numbers are typed in the reader, which reports a bad one with its line. A bad time it would turn into null.
const READ_FROM_CSV_AS = { ...SQL_TYPES, int: 'DOUBLE', timestamp: 'VARCHAR' };

/** A file of the user's, whose other columns are unknown. */
export async function scanFile(
  format: Format,
  path: string,
  schema: Schema,
  scratch: string,
): Promise<string> {
  if (format === 'parquet') return typedColumns(scanParquet([path]), schema);
  if (format === 'avro') return typedColumns(await scanAvro([path], schema, true, scratch), schema);
  const columns = Object.entries(schema).map(([name, type]) => ({ name, type: baseType(type) }));
  const types = columns.map(({ name, type }) => `${quoteText(name)}: '${READ_FROM_CSV_AS[type]}'`);
  // DuckDB takes an offset only after seconds.
  const cells = columns.map(({ name, type }) =>
    type === 'timestamp'
      ? `regexp_replace(${quoteName(name)}, '([T ]\\d\\d:\\d\\d)([Z+-])', '\\1:00\\2') AS ${quoteName(name)}`
      : quoteName(name),
  );
  const dialect = `header = true, skip = 0, delim = ',', quote = '"', escape = '"', comment = '', hive_partitioning = false`;
  return typedColumns(
    `(SELECT ${cells.join(', ')} FROM read_csv(${quotePath(path)}, types = {${types.join(', ')}}, ${dialect}))`,
    schema,
  );
}
