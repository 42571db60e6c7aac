import type { Batch } from '../../base/columns/batch.js';
import { cellsOf, collapseByTime, isBlank } from '../../base/columns/reshape.js';
import { MEASURES } from '../../lake/datasets.js';
import { overlay, setSteps, stepsAt } from './steps.js';

export const DESCRIPTIONS = ['country', 'zone_name', 'source', 'estimated', 'estimation_method'];

export interface Conflict {
  row: number;
  /** The earlier of the two rows. */
  other: number;
  /** "cfe is 40 and 60". */
  difference: string;
}

/**
 * Makes one row of those that give the same time for a zone, where a value fills another's blank. Different
 * measures are a conflict. Where only descriptions differ the earlier stands, and `overruled` gets the later row.
 */
export function mergeRepeats(
  rows: Batch,
  refuse: (conflict: Conflict) => never,
  overruled?: (row: number) => void,
): Batch {
  const columns = [...MEASURES, ...DESCRIPTIONS].map((name) => ({
    name,
    cells: cellsOf(rows.columns[name]!),
    isMeasure: MEASURES.includes(name),
  }));
  return collapseByTime(rows, (repeats) => {
    const steps = repeats.map((row) => stepsAt(rows, row));
    if (steps.every((each) => each !== undefined)) {
      const laid = overlay(steps.flat());
      if (laid.difference) refuse({ row: repeats.at(-1)!, other: repeats[0]!, difference: laid.difference });
      for (const row of repeats) setSteps(rows, row, laid.steps);
    } else if (steps[0]) cellsOf(rows.columns.steps!)[repeats[0]!] = 0;
    for (const { name, cells, isMeasure } of columns) {
      let other = -1;
      for (const row of repeats) {
        if (isBlank(cells, row)) continue;
        if (other < 0) other = row;
        else if (cells[row] === cells[other]) continue;
        else if (isMeasure)
          refuse({ row, other, difference: `${name} is ${cells[row]} and ${cells[other]}` });
        else overruled?.(row);
      }
      if (other >= 0) cells[repeats[0]!] = cells[other]!;
    }
  });
}
