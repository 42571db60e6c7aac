import type { Batch, TextColumn } from '../../lake/batch.js';
import { GENERATED_SOURCE } from '../../lake/datasets.js';
import { GridlakeError } from '../../runtime/errors.js';

/** Whether the rows come from `gridlake sample`. A row with no `measure` and no source counts as neither. */
export function isGenerated({ columns }: Batch, measure: string): boolean {
  const { codes, values } = columns.source as TextColumn;
  const generated = values.indexOf(GENERATED_SOURCE);
  if (generated < 0) return false;
  const measures = columns[measure] as Float64Array;
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] === generated || (codes[row] === 0 && Number.isNaN(measures[row]))) continue;
    throw new GridlakeError('it mixes generated sample rows with real ones', {
      line: (columns.line as Float64Array | undefined)?.[row],
      fix: 'keep the two in files and lakes of their own',
    });
  }
  return true;
}
