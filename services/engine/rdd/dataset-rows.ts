import type { Batch, TextColumn } from '../../base/columns/batch.js';
import { splitByZone } from '../../base/columns/reshape.js';
import { rowReader } from '../../base/columns/rows.js';
import { pickColumns } from '../../base/columns/schema.js';
import type { Dataset } from '../../lake/datasets.js';
import { addYearAndMonth, isDerived, JOB_DATASETS } from '../job/datasets.js';
import type { RowFilter } from '../../lake/scope.js';
import type { Emit } from './lineage.js';

export interface DatasetRead {
  dataset: Dataset;
  columns: readonly string[];
  filter: RowFilter;
}

function batchEmitter(
  { dataset, columns, filter: { only, period } }: DatasetRead,
  emit: Emit<unknown>,
): (batch: Batch) => void {
  const readRows = rowReader(pickColumns(JOB_DATASETS[dataset], columns));
  return (batch) => {
    if (columns.some((name) => isDerived(name) && !batch.columns[name])) addYearAndMonth(batch);
    if (!only && !period) return readRows(batch, emit);
    const text = only && (batch.columns[only.column] as TextColumn);
    const wanted = text?.values.map((value) => only!.values.includes(value!));
    if (wanted?.includes(true) === false) return;
    const times = batch.columns.datetime as Float64Array;
    const isKept = (row: number): boolean =>
      (!text || wanted![text.codes[row]!]!) &&
      (!period || (times[row]! >= period.from && times[row]! < period.until));
    let index = 0;
    readRows(batch, (row) => isKept(index++) && emit(row));
  };
}

/** Emits a part's stored columns as the rows that a job asked for, with each zone's recent hours after its others. */
export async function emitDataset(
  read: DatasetRead,
  batches: AsyncIterable<Batch>,
  recent: Batch | undefined,
  emit: Emit<unknown>,
): Promise<void> {
  const emitBatch = batchEmitter(read, emit);
  const waiting = recent ? [...splitByZone(recent)] : [];
  for await (const batch of batches) {
    for (const [zone, rows] of waiting.length > 0 ? splitByZone(batch) : [['', batch] as const]) {
      while (waiting.length > 0 && waiting[0]![0] < zone) emitBatch(waiting.shift()![1]);
      emitBatch(rows);
    }
  }
  for (const [, rows] of waiting) emitBatch(rows);
}
