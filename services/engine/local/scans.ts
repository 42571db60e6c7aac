import { pickColumns, type Schema } from '../../columns/schema.js';
import type { Database } from '../../duckdb/database.js';
import { quoteName, quoteText } from '../../duckdb/quote.js';
import { scanCsv, scanParquet } from '../../duckdb/scan.js';
import { type Dataset, DATASETS } from '../../lake/datasets.js';
import { mapConcurrently } from '../../runtime/concurrency.js';
import { threadCount } from '../../runtime/threads.js';
import { isDerived, storedColumns } from '../job/datasets.js';
import { type JobInputs, whereSql } from '../session/job-inputs.js';
import type { LocalSettings } from './settings.js';

/** A plain UTC timestamp. Anything done to one with a time zone goes through ICU, which is far slower. */
export const plainTime = (column: string): string => `make_timestamp(epoch_us(${column}))`;

function datasetColumn(name: string): string {
  if (isDerived(name)) return `${name}(${plainTime('datetime')}) AS ${name}`;
  return name === 'datetime' ? `${plainTime('datetime')} AS datetime` : quoteName(name);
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
