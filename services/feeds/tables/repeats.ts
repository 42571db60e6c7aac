import { GridlakeError } from '../../base/errors.js';
import { type Asking, OPEN, refusalFor } from '../../ingest/datasets/open-points.js';
import { repeatRefusal, seriesRefusal } from '../../ingest/datasets/series.js';
import type { Cursor } from '../../table/cursor.js';
import { quoted } from '../../table/refusals.js';
import { hasWords, type Labels, recurs } from '../../ingest/datasets/labels.js';
import { areCountries, sumFlags } from './plants.js';

/** Two rows with a figure for the same time and series, the later first. */
interface Repeat {
  time: string;
  name: string;
  rows: [number, number];
  values: [number, number];
}

const MOST_SERIES = 200;
const KEEP_LAST = { label: 'the last row for each time', options: { keep: 'last' } };

/** Lets a row replace an earlier one only if it is a copy, or a revision by --keep. Equal figures prove no copy. */
export function repeatCheck(cursor: Cursor, lines: Float64Array, all: readonly Labels[], asking: Asking) {
  const { keep } = asking.options;
  const labels = all.filter((each) => hasWords(each) && recurs(each));
  let areRevisions = false;
  return ({ time, name, rows, values }: Repeat): void => {
    const isEqual = values[0] === values[1];
    if (areRevisions || (isEqual && keep)) return;
    const pair = rows.map((row) => lines[row]!);
    const label = labels.find(({ codes }) => codes[rows[0]] !== codes[rows[1]]);
    const refusal = isEqual
      ? label &&
        refusalFor(
          [OPEN.series(asking.names, label.cell, label.texts.slice(0, MOST_SERIES))],
          asking,
          pair[0],
        )
      : seriesRefusal(cursor, pair, asking);
    if (!refusal) {
      if (!isEqual && !keep)
        throw repeatRefusal(time, pair, `${quoted(name)} is ${values[0]} and ${values[1]}`);
      areRevisions = !isEqual;
      return;
    }
    if (!label || areCountries(label)) throw refusal;
    const { fix, choices = [] } = refusal.details;
    throw new GridlakeError(refusal.reason, {
      ...refusal.details,
      fix: `if they are plants or parts of one grid, add them up with ${sumFlags([label], asking.names)}. Otherwise ${fix}`,
      choices: isEqual ? [...choices, KEEP_LAST] : choices,
    });
  };
}
