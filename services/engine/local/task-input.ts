import { readFileSync } from 'node:fs';
import { rowReader } from '../../base/columns/rows.js';
import type { Schema } from '../../base/columns/schema.js';
import { streamQuery } from '../../duckdb/database.js';
import { scanParquet, selectList } from '../../duckdb/scan.js';
import { readWhole } from '../../lake/read-whole.js';
import type { Dataset } from '../../lake/datasets.js';
import { type PartFile, readPart } from '../../lake/read-part.js';
import { storedColumns } from '../job/datasets.js';
import { emitDataset } from '../rdd/dataset-rows.js';
import type { Emit } from '../rdd/lineage.js';
import { emitBlock } from '../rdd/ranges.js';
import type { BlocksInput } from '../rdd/scheduler.js';
import type { RowFilter } from '../../lake/scope.js';
import { hourBatches } from './hour-batches.js';
import { readTextSplit, type TextSplit } from './text-splits.js';

/** A block in memory, or the path of its file. */
export type BlockRef = Uint8Array | string;

export type SourceInput =
  | { kind: 'part'; file: PartFile; recent?: PartFile; columns: readonly string[]; filter: RowFilter }
  | { kind: 'frame'; path: string; schema: Schema; start: number; rows: number }
  | TextSplit;

export type TaskInput = SourceInput | BlocksInput<BlockRef>;

const BYTES_PER_LINE = 50;

export const loadBlock = (ref: BlockRef): Uint8Array => (typeof ref === 'string' ? readFileSync(ref) : ref);

export function estimateRows(input: TaskInput): number {
  if (input.kind === 'blocks') return input.blocks.reduce((sum, block) => sum + block.records, 0);
  if (input.kind === 'part') return input.file.rows;
  return input.kind === 'text' ? (input.end - input.start) / BYTES_PER_LINE : input.rows;
}

export async function readInput(input: TaskInput, emit: Emit<unknown>): Promise<void> {
  if (input.kind === 'text') return readTextSplit(input, emit);
  if (input.kind === 'blocks')
    return input.blocks.forEach(({ ref }) => emitBlock(loadBlock(ref), input.range, emit));
  if (input.kind === 'frame') {
    const { path, schema, start, rows } = input;
    const query = `SELECT ${selectList(Object.keys(schema))} FROM ${scanParquet([path])}
      WHERE file_row_number BETWEEN ${start} AND ${start + rows - 1}`;
    for await (const batch of streamQuery(query, rows)) rowReader(schema)(batch, emit);
    return;
  }
  const { file, recent, columns, filter } = input;
  const stored = storedColumns(columns, filter, recent !== undefined);
  await emitDataset(
    { dataset: file.dataset as Dataset, columns, filter },
    file.dataset === 'electricity'
      ? hourBatches(file, [...new Set([...columns, ...storedColumns([], filter, recent !== undefined)])])
      : readPart(file, stored),
    recent && (await readWhole(recent, stored)),
    emit,
  );
}
