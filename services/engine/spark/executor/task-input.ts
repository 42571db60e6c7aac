import type { Batch } from '../../../base/columns/batch.js';
import { rowReader } from '../../../base/columns/rows.js';
import { pickColumns, type Schema } from '../../../base/columns/schema.js';
import { DATASETS } from '../../../lake/datasets.js';
import { GridlakeError } from '../../../base/errors.js';
import { storedColumns } from '../../job/datasets.js';
import { emitDataset } from '../../rdd/dataset-rows.js';
import type { Emit } from '../../rdd/lineage.js';
import { emitBlock } from '../../rdd/ranges.js';
import { batchOfCells, NULL_CELL } from '../wire.js';
import type { PartInput, SparkBlocks } from './orders.js';

type Lines = AsyncIterable<string[][]>;

/** The columns that Spark pipes for a part, after its key. */
export const pipedColumns = ({ dataset, columns, filter, hasRecent }: PartInput): Schema =>
  pickColumns(DATASETS[dataset], storedColumns(columns, filter, hasRecent));

export async function readPart(input: PartInput, lines: Lines, emit: Emit<unknown>): Promise<void> {
  const schema = pipedColumns(input);
  let rows = 0;
  async function* batches(): AsyncGenerator<Batch> {
    for await (const some of lines) {
      rows += some.length;
      yield batchOfCells(some, 1, schema);
    }
  }
  await emitDataset(input, batches(), input.recent, emit);
  if (rows !== input.rows)
    throw new GridlakeError(`Spark read ${rows} rows of ${input.part}, where the manifest has ${input.rows}`);
}

/** The first line only announces the task, so that one with no blocks runs too. */
export async function readBlocks(
  { blocks, range }: SparkBlocks,
  lines: Lines,
  emit: Emit<unknown>,
): Promise<void> {
  let records = 0;
  for (const { ref } of blocks) if (ref instanceof Uint8Array) records += emitBlock(ref, range, emit);
  for await (const some of lines) {
    for (const [, block] of some)
      if (block !== NULL_CELL) records += emitBlock(Buffer.from(block!, 'base64'), range, emit);
  }
  if (records === blocks.reduce((sum, block) => sum + block.records, 0)) return;
  throw new GridlakeError('Spark computed a lost partition again, and it came out differently', {
    fix: "make the job's functions give the same result each time",
  });
}

export async function readRows(schema: Schema | undefined, lines: Lines, emit: Emit<unknown>): Promise<void> {
  const columns = schema ?? { text: 'string' };
  const read = rowReader(columns);
  for await (const some of lines)
    read(batchOfCells(some, 1, columns), schema ? emit : (row) => emit(row.text));
}
