import { createHash } from 'node:crypto';
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Batch, TextColumn } from '../columns/batch.js';
import { blankText, concat } from '../columns/reshape.js';
import { sha256 } from '../runtime/hash.js';
import { type Dataset, DATASETS, type FileKind, type Format, FORMATS } from './datasets.js';
import { encodeAvro } from './formats/avro-write.js';
import { encodeCsv } from './formats/csv.js';
import { writeParquet } from './formats/parquet-write.js';
import type { ZoneSummary } from './manifest.js';
import { pack, toPlain } from './packed.js';
import { summariseZones } from './zone-summary.js';

export interface WrittenFile {
  path: string;
  sha256: string;
}

/** A part in all three formats, in a scratch folder, ready to be staged. */
export interface WrittenPart {
  dataset: Dataset;
  part: string;
  rows: number;
  zones: ZoneSummary[];
  files: Record<Format, WrittenFile> & { steps?: WrittenFile };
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

/** Writes the batches as they are. Those of `electricity` must be sorted by zone and then by time. */
export async function writePart(
  dataset: Dataset,
  part: string,
  batches: readonly Batch[],
  folder: string,
  formats: readonly Format[] = FORMATS,
): Promise<WrittenPart> {
  const schema = DATASETS[dataset];
  const pathOf = (format: FileKind): string => join(folder, `${dataset}.${part}.${format}`);
  const files: Partial<WrittenPart['files']> = {};
  function writeOthers(): void {
    if (formats.includes('avro'))
      files.avro = writePieces(pathOf('avro'), encodeAvro(dataset, schema, batches));
    if (formats.includes('csv')) files.csv = writePieces(pathOf('csv'), encodeCsv(schema, batches));
  }
  if (formats.includes('parquet')) {
    await writeParquet(pathOf('parquet'), schema, batches, writeOthers);
    files.parquet = { path: pathOf('parquet'), sha256: sha256(readFileSync(pathOf('parquet'))) };
  } else writeOthers();
  if (batches.some(({ columns }) => (columns.steps as TextColumn | undefined)?.codes.some(Boolean))) {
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
    zones: dataset === 'electricity' ? summariseZones(batches) : [],
    files: files as WrittenPart['files'],
  };
}
