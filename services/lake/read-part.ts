import type { Batch } from '../columns/batch.js';
import { pickColumns } from '../columns/schema.js';
import { type Dataset, DATASETS, type Format } from './datasets.js';
import { readCsv } from './formats/csv.js';
import { readParquet } from './formats/parquet.js';

/** One format of one part, where this machine can open it. */
export interface PartFile {
  dataset: Dataset;
  format: Format;
  path: string;
  rows: number;
}

/** With the file of its steps, if it has one. */
export interface HeldPart extends PartFile {
  steps?: string;
}

/** Reads the named columns, or all of them, in the stored order of rows. */
export async function* readPart(
  { dataset, format, path, rows }: PartFile,
  names: readonly string[] = Object.keys(DATASETS[dataset]),
): AsyncGenerator<Batch> {
  const schema = DATASETS[dataset];
  if (format === 'parquet') yield* readParquet(path, names, rows);
  else if (format === 'csv') yield* readCsv(path, schema, names, rows);
  else yield* (await import('./formats/avro-read.js')).readAvro(path, pickColumns(schema, names));
}
