import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { pickColumns, type Schema } from '../../base/columns/schema.js';
import { quoteName, quoteText } from '../../duckdb/quote.js';
import { scanCsv, scanParquet } from '../../duckdb/scan.js';
import { type Dataset, DATASETS } from '../../lake/datasets.js';
import { mapConcurrently } from '../../base/concurrency.js';
import { runTasks } from '../../base/threads.js';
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

/** DuckDB's own Avro reader is a download, so the wanted columns are decoded into Parquet files, once for each job. */
async function fromAvro(
  paths: string[],
  schema: Schema,
  inline: boolean,
  { scratch, decoded }: LocalSettings,
) {
  const key = JSON.stringify([paths, schema]);
  if (!decoded.has(key)) {
    const files = paths.map((from) => ({ from, to: join(scratch, `${randomUUID()}.parquet`), schema }));
    decoded.set(
      key,
      runTasks(avroToParquet, files, { inline }).then(() => files.map(({ to }) => to)),
    );
  }
  return scanParquet(await decoded.get(key)!);
}

export async function scanDataset(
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
    scan = await fromAvro(paths, stored, rows < settings.inlineRows, settings);
  }
  // Literals in the column's own type, so that row groups outside the period are skipped.
  const where = whereSql(filter, quoteText, (time) => `'${new Date(time).toISOString()}'`);
  return `SELECT ${needed.map(datasetColumn).join(', ')} FROM ${scan}${where}`;
}
