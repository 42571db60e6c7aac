import type { Batch } from '../../base/columns/batch.js';
import { cellsOf, collapseByTime, concat, isBlank, numbersOf } from '../../base/columns/reshape.js';
import { MEASURES } from '../../lake/datasets.js';
import { DESCRIPTIONS } from './repeats.js';
import { overlay, setSteps, stepAt, stepsAt } from './steps.js';

/** Lays one zone's new hours over those that the lake holds. A blank never erases a value. */
export function revise(held: Batch | undefined, incoming: Batch): Batch {
  if (!held) return incoming;
  const both = concat([held, incoming]);
  const estimated = numbersOf(both, 'estimated');
  const measures = MEASURES.map((name) => numbersOf(both, name));
  const columns = [...measures, ...DESCRIPTIONS.map((name) => cellsOf(both.columns[name]!))];
  const methods = cellsOf(both.columns.estimation_method!);
  const steps = both.columns.steps && cellsOf(both.columns.steps);
  const hasMeasure = (row: number): boolean => measures.some((cells) => !Number.isNaN(cells[row]));

  return collapseByTime(both, (pair) => {
    const [old, row] = pair as [number, number];
    // An empty hour says nothing about where the lake's values came from.
    if (!hasMeasure(row) && hasMeasure(old)) return;
    const newSteps = stepsAt(both, row);
    if (newSteps)
      setSteps(
        both,
        row,
        overlay([...(stepsAt(both, old) ?? (hasMeasure(old) ? [stepAt(both, old, 0, 60)] : [])), ...newSteps])
          .steps,
      );
    if (steps) steps[old] = steps[row]!;
    // An hour that is now measured has no estimation method any more.
    if (estimated[old] === 1 && estimated[row] === 0) methods[old] = 0;
    for (const cells of columns) if (!isBlank(cells, row)) cells[old] = cells[row]!;
  });
}
