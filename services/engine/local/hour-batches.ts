import type { Batch } from '../../base/columns/batch.js';
import type { PartFile } from '../../lake/read-part.js';
import { byCalendar, scanHours } from '../../lake/stretches.js';
import { HOUR_MS } from '../../base/durations.js';
import { monthAt } from '../../base/periods.js';
import { isDerived } from '../job/datasets.js';

function countHours(times: Float64Array, start: number, end: number, first: number): void {
  for (let row = start; row < end; row++) times[row] = first + (row - start) * HOUR_MS;
}

/** A part's hours with these columns, of which the year and month may be some. A batch is valid only until the next. */
export async function* hourBatches(file: PartFile, names: readonly string[]): AsyncGenerator<Batch> {
  const isOfCalendar = (name: string): boolean => name === 'datetime' || isDerived(name);
  const made = names.filter(isOfCalendar).map((name) => ({ name, cells: new Float64Array() }));
  for await (const { batch, stretches } of scanHours(
    file,
    names.filter((name) => !isOfCalendar(name)),
  )) {
    const months = stretches.flatMap((stretch) => byCalendar(stretch, 'month'));
    for (const column of made) {
      if (column.cells.length < batch.length) column.cells = new Float64Array(batch.length);
      const cells = (batch.columns[column.name] = column.cells.subarray(0, batch.length));
      for (const { start, end, first } of months) {
        if (isDerived(column.name)) cells.fill(monthAt(first)[column.name], start, end);
        else countHours(cells, start, end, first);
      }
    }
    yield batch;
  }
}
