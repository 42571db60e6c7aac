import { GridlakeError } from '../../base/errors.js';
import type { Cursor } from '../../table/cursor.js';
import { likeliestIntensities, saysForecast, saysOtherGas } from './column-names.js';
import { type Asking, OPEN, refusalFor } from './open-points.js';

const MOST_LABELS = 200;
const KEEP_LAST = { label: 'the last row for each time', options: { keep: 'last' } };
const WHOLE_GRID = /^(total|all|national|system)\b/i;

/** The labels worth suggesting. A part of the grid, a forecast or another gas is not, beside a better one. */
function likeliestLabels(labels: string[]): string[] {
  let best = labels.filter((label) => !saysOtherGas(label));
  for (const isBetter of [(label: string) => WHOLE_GRID.test(label), (label: string) => !saysForecast(label)])
    if (best.some(isBetter)) best = best.filter(isBetter);
  return likeliestIntensities(best, [...best.keys()]).map((at) => best[at]!);
}

/** Where two rows for one time differ in a label, the table has several series, and --where can choose one. */
export function seriesRefusal(rows: Cursor, lines: number[], asking: Asking): GridlakeError | undefined {
  const pair: string[][] = [];
  for (const row = rows.rest(); pair.length < 2 && row.next();)
    if (lines.includes(row.line)) pair.push(row.texts());
  const [one = [], other = []] = pair;
  const isLabel = (text = ''): boolean => /^\p{L}/u.test(text);
  const cell = one.findIndex((text, at) => text !== other[at] && isLabel(text) && isLabel(other[at]));
  if (cell < 0) return undefined;
  const counts = new Map<string, number>();
  for (const row = rows.rest(); counts.size < MOST_LABELS && row.next();)
    counts.set(row.text(cell), (counts.get(row.text(cell)) ?? 0) + 1);
  counts.delete(asking.names[cell]!);
  // A label that few rows have may mark them as revised. Two series would have about as many rows each.
  const [few = 0, many = 0] = pair.map((row) => counts.get(row[cell]!) ?? 0).sort((a, b) => a - b);
  const mayBeRevised = few < many / 2;
  const labels = mayBeRevised && asking.options.keep ? [] : likeliestLabels([...counts.keys()]);
  if (labels.length === 0) return undefined;
  const refusal = refusalFor([OPEN.series(asking.names, cell, labels)], asking, lines[0]);
  if (mayBeRevised) refusal.details.choices!.push(KEEP_LAST);
  return refusal;
}

export const repeatRefusal = (what: string, [line, other]: number[], difference: string): GridlakeError =>
  new GridlakeError(`${what} is also on line ${other}, and the two disagree: ${difference}`, {
    line,
    fix:
      'keep one of the two rows, or pass --keep last if later rows revise earlier ones. ' +
      'If the times are local, give them in UTC or with their offsets. ' +
      'If the table has several series, choose one with --where COLUMN=VALUE',
    choices: [KEEP_LAST],
  });
