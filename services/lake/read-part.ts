import type { Batch } from '../base/columns/batch.js';
import { pickColumns } from '../base/columns/schema.js';
import type { Period } from '../base/periods.js';
import { type Format, type Layer, schemaOf } from './datasets.js';
import { readParquet } from './formats/parquet-read.js';

/** One format of one part, where this machine can open it. */
export interface PartFile {
  dataset: Layer;
  format: Format;
  path: string;
  rows: number;
  series?: string[];
  /** Each zone's first and last hour, if no hour between them lacks a row. */
  unbroken?: { zone: string; first: number; last: number }[];
}

/** With the file of its steps, if it has one. */
export interface HeldPart extends PartFile {
  steps?: string;
}

/**
 * Reads the named columns, or all, in the stored order of rows. A `fleeting` batch is valid only until the next. With
 * `only`, a batch that lacks that zone or period may come with no columns.
 */
export async function* readPart(
  { dataset, format, path, rows, series }: PartFile,
  names: readonly string[] = Object.keys(schemaOf(dataset, series)),
  fleeting = false,
  only?: string | Period,
): AsyncGenerator<Batch> {
  const wanted = pickColumns(schemaOf(dataset, series), names);
  if (format === 'parquet') yield* readParquet(path, wanted, rows, fleeting, only);
  else if (format === 'avro') yield* (await import('./formats/avro-read.js')).readAvro(path, wanted);
  else yield* (await import('./formats/csv.js')).readCsv(path, schemaOf(dataset), names, rows);
}
