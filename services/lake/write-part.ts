import { createHash } from 'node:crypto';
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Batch } from '../columns/batch.js';
import { sha256 } from '../runtime/hash.js';
import { type Dataset, DATASETS, type Format } from './datasets.js';
import { encodeAvro } from './formats/avro-write.js';
import { encodeCsv } from './formats/csv.js';
import { writeParquet } from './formats/parquet.js';
import type { ZoneSummary } from './manifest.js';
import { summariseZones } from './zone-summary.js';

/** A part in all three formats, in a scratch folder, ready to be staged. */
export interface WrittenPart {
  dataset: Dataset;
  part: string;
  rows: number;
  zones: ZoneSummary[];
  files: Record<Format, { path: string; sha256: string }>;
}

function writePieces(path: string, pieces: Iterable<Uint8Array>): { path: string; sha256: string } {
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
): Promise<WrittenPart> {
  const schema = DATASETS[dataset];
  const pathOf = (format: Format): string => join(folder, `${dataset}.${part}.${format}`);
  await writeParquet(pathOf('parquet'), schema, batches);
  return {
    dataset,
    part,
    rows: batches.reduce((sum, batch) => sum + batch.length, 0),
    zones: dataset === 'electricity' ? summariseZones(batches) : [],
    files: {
      parquet: { path: pathOf('parquet'), sha256: sha256(readFileSync(pathOf('parquet'))) },
      avro: writePieces(pathOf('avro'), encodeAvro(dataset, schema, batches)),
      csv: writePieces(pathOf('csv'), encodeCsv(schema, batches)),
    },
  };
}
