import type { Batch, TextColumn } from '../../base/columns/batch.js';
import { BASES, type BasisId, basisOfSource, isSameBasis } from '../../lake/bases.js';
import { GENERATED_SOURCE } from '../../lake/datasets.js';
import { GridlakeError } from '../../base/errors.js';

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

/** The basis of one zone's rows. A copy of a lake's files tells it in `source`. */
export function basisOfRows({ columns }: Batch): BasisId {
  const { codes, values } = columns.source as TextColumn;
  const bases = values.map((source) => (source === null ? undefined : basisOfSource(source)));
  let found: BasisId | undefined;
  for (let row = 0; row < codes.length; row++) {
    if (row > 0 && codes[row] === codes[row - 1]) continue;
    const basis = bases[codes[row]!];
    if (basis === undefined || isSameBasis((found ??= basis), basis)) continue;
    throw new GridlakeError(
      `it mixes figures of ${BASES[found].publisher} and of ${BASES[basis].publisher} in one zone`,
      {
        line: (columns.line as Float64Array)[row],
        fix: 'give each a zone id of its own',
      },
    );
  }
  return found ?? basisOfSource(null);
}
