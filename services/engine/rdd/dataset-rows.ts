import type { Batch, TextColumn } from '../../columns/batch.js';
import { rowReader } from '../../columns/rows.js';
import { pickColumns } from '../../columns/schema.js';
import type { Dataset } from '../../lake/datasets.js';
import { isDerived, JOB_DATASETS } from '../job/datasets.js';
import type { RowFilter } from '../session/job-inputs.js';
import type { Emit } from './lineage.js';

function addYearAndMonth({ length, columns }: Batch): void {
  const times = columns.datetime as Float64Array;
  const years = (columns.year = new Float64Array(length));
  const months = (columns.month = new Float64Array(length));
  // The calendar is consulted once a month, not once a row.
  for (let row = 0, year = 0, month = 0, from = 0, until = 0; row < length; row++) {
    const time = times[row]!;
    if (time < from || time >= until) {
      const date = new Date(time);
      year = date.getUTCFullYear();
      month = date.getUTCMonth() + 1;
      from = Date.UTC(year, month - 1);
      until = Date.UTC(year, month);
    }
    years[row] = year;
    months[row] = month;
  }
}

/** Emits batches of stored columns as the rows that a job asked for. */
export function datasetRows(
  dataset: Dataset,
  columns: readonly string[],
  filter: RowFilter | undefined,
  emit: Emit<unknown>,
): (batch: Batch) => void {
  const readRows = rowReader(pickColumns(JOB_DATASETS[dataset], columns));
  return (batch) => {
    if (columns.some(isDerived)) addYearAndMonth(batch);
    if (!filter) return readRows(batch, emit);
    const { codes, values } = batch.columns[filter.column] as TextColumn;
    const wanted = values.map((value) => filter.values.includes(value!));
    let index = 0;
    if (wanted.includes(true)) readRows(batch, (row) => wanted[codes[index++]!] && emit(row));
  };
}
