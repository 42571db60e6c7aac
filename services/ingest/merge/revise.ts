import type { Batch } from '../../columns/batch.js';
import { cellsOf, collapseByTime, concat, isBlank, numbersOf } from '../../columns/reshape.js';
import { DESCRIPTIONS, MEASURES } from './repeats.js';

export interface Revision {
  rows: Batch;
  added: number;
  /** Hours in which a measure changed. */
  revised: number;
  /** The first and last of the lake's hours in which anything changed, descriptions included. */
  changed?: { first: number; last: number };
}

/** Lays one zone's new hours over those that the lake holds. A blank never erases a value. */
export function revise(held: readonly Batch[], incoming: Batch): Revision {
  if (held.length === 0) return { rows: incoming, added: incoming.length, revised: 0 };
  const both = concat([...held, incoming]);
  const [times, estimated] = [numbersOf(both, 'datetime'), numbersOf(both, 'estimated')];
  const measures = MEASURES.map((name) => numbersOf(both, name));
  const descriptions = DESCRIPTIONS.map((name) => cellsOf(both.columns[name]!));
  const methods = cellsOf(both.columns.estimation_method!);
  const hasMeasure = (row: number): boolean => measures.some((cells) => !Number.isNaN(cells[row]));
  let revised = 0;
  let changed: Revision['changed'];

  function overwrite(columns: (Float64Array | Uint32Array)[], old: number, row: number): boolean {
    let any = false;
    for (const cells of columns) {
      if (cells[row] === cells[old] || isBlank(cells, row)) continue;
      cells[old] = cells[row]!;
      any = true;
    }
    return any;
  }

  const rows = collapseByTime(both, (pair) => {
    const [old, row] = pair as [number, number];
    // An empty hour says nothing about where the lake's values came from.
    if (!hasMeasure(row) && hasMeasure(old)) return;
    // An hour that is now measured has no estimation method any more.
    if (estimated[old] === 1 && estimated[row] === 0) methods[old] = 0;
    const measureChanged = overwrite(measures, old, row);
    if (measureChanged) revised++;
    if (overwrite(descriptions, old, row) || measureChanged)
      (changed ??= { first: times[old]!, last: 0 }).last = times[old]!;
  });
  return { rows, added: rows.length - (both.length - incoming.length), revised, changed };
}
