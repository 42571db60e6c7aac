import { createHash } from 'node:crypto';
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Batch, TextColumn } from '../base/columns/batch.js';
import { blankText, concat } from '../base/columns/reshape.js';
import { sha256 } from '../base/hash.js';
import { type FileKind, type Format, formatsOf, type Layer, schemaOf, seriesNames } from './datasets.js';
import { encodeAvro } from './formats/avro-write.js';
import { encodeCsv } from './formats/csv.js';
import { writeParquet } from './formats/parquet-write.js';
import type { Part } from './manifest.js';
import { pack, toPlain } from './packed.js';
import { spansOf, summariseZones } from './zone-summary.js';

/** About three months of quarter-hours, so that one year can be read without the others. */
const SERIES_GROUP_ROWS = 8192;

export interface WrittenFile {
  path: string;
  sha256: string;
}

/** A part's files in a scratch folder, ready to be staged. */
export interface WrittenPart extends Omit<Part, 'files'> {
  dataset: Layer;
  part: string;
  files: Partial<Record<FileKind, WrittenFile>>;
}

function writePieces(path: string, pieces: Iterable<Uint8Array>): WrittenFile {
  const hash = createHash('sha256');
  const file = openSync(path, 'w');
  try {
    for (const piece of pieces) {
      hash.update(piece);
      writeFileSync(file, piece);
    }
  } finally {
    closeSync(file);
  }
  return { path, sha256: hash.digest('hex') };
}

/** Writes the batches as they are. All but the plants must be sorted by zone and then by time. */
export async function writePart(
  dataset: Layer,
  part: string,
  batches: readonly Batch[],
  folder: string,
  formats: readonly Format[] = formatsOf(dataset),
): Promise<WrittenPart> {
  const series = dataset === 'series' ? seriesNames(batches[0]!.columns) : undefined;
  const schema = schemaOf(dataset, series);
  const pathOf = (format: FileKind): string => join(folder, `${dataset}.${part}.${format}`);
  const files: WrittenPart['files'] = {};
  function writeOthers(): void {
    if (formats.includes('avro'))
      files.avro = writePieces(pathOf('avro'), encodeAvro(dataset, schema, batches));
    if (formats.includes('csv')) files.csv = writePieces(pathOf('csv'), encodeCsv(schema, batches));
  }
  if (formats.includes('parquet')) {
    await writeParquet(pathOf('parquet'), schema, batches, writeOthers, series && SERIES_GROUP_ROWS);
    files.parquet = { path: pathOf('parquet'), sha256: sha256(readFileSync(pathOf('parquet'))) };
  } else writeOthers();
  if (
    !series &&
    batches.some(({ columns }) => (columns.steps as TextColumn | undefined)?.codes.some(Boolean))
  ) {
    const steps = concat(
      batches.map(({ length, columns }) => ({
        length,
        columns: { steps: columns.steps ?? blankText(length) },
      })),
    );
    files.steps = writePieces(pathOf('steps'), [pack(toPlain(steps))]);
  }
  return {
    dataset,
    part,
    rows: batches.reduce((sum, batch) => sum + batch.length, 0),
    zones: dataset === 'electricity' ? summariseZones(batches) : dataset === 'plants' ? [] : spansOf(batches),
    series,
    files,
  };
}
