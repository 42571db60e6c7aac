import type { Batch } from '../../columns/batch.js';
import { cellsOf, collapseByTime, isBlank } from '../../columns/reshape.js';

export const MEASURES = ['carbon_intensity', 'carbon_intensity_lifecycle', 'cfe', 'renewable'];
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
