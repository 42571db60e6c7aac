import type { Batch, TextColumn } from '../../base/columns/batch.js';
import { numbersOf, take } from '../../base/columns/reshape.js';
import { HOUR_MS, MINUTE_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { lengthOf, lengthUnitIn } from '../../table/lengths.js';
import { badCell } from '../../table/refusals.js';
import { greatestDivisor } from './resolution.js';

/** Bare numbers are in the unit by which most rows meet their neighbours. */
function unitShown({ codes, values }: TextColumn, times: Float64Array): number {
  const all = new Set(times);
  const units = [1, 1000, MINUTE_MS, HOUR_MS];
  const fits = units.map((unit) => {
    const lengths = values.map((text) => lengthOf(text ?? '', unit) || NaN);
    return times.filter((time, row) => [1, -1].some((way) => all.has(time + way * lengths[codes[row]!]!)))
      .length;
  });
  const most = Math.max(...fits);
  return most > 0 ? units[fits.indexOf(most)]! : NaN;
}

/** The milliseconds of each row, from the cells of --duration-column. */
export function lengthsOf(
  name: string,
  { codes, values }: TextColumn,
  times: Float64Array,
  lines: Float64Array,
): Float64Array {
  const unit = lengthUnitIn(name) || unitShown({ codes, values }, times);
  const lengths = values.map((text) => lengthOf(text ?? '', unit));
  return Float64Array.from(codes, (code, row) => {
    const length = lengths[code]!;
    if (length > 0 && length <= HOUR_MS && length % MINUTE_MS === 0) return length;
    const [problem, fix] =
      length > HOUR_MS
        ? ['where hourly or finer is needed', 'give a table of hours or parts of them']
        : ['which is no length in whole minutes', 'write it as 15 min or 00:15, or put the unit in the name'];
    throw badCell(name, values[code] ?? '', problem, lines[row]!, fix);
  });
}

/** Cuts the rows into equal steps, so that each counts in its hours by its length. */
export function toEqualSteps(rows: Batch, lengths: Float64Array): { rows: Batch; minutes: number } {
  const starts = numbersOf(rows, 'datetime');
  const odd = starts.findIndex((start) => start % MINUTE_MS !== 0);
  if (odd >= 0)
    throw new GridlakeError('the row does not start on a whole minute', {
      line: numbersOf(rows, 'line')[odd],
      fix: 'correct the time',
    });
  const step = starts.reduce(greatestDivisor, lengths.reduce(greatestDivisor, HOUR_MS));
  const [sources, times]: [number[], number[]] = [[], []];
  starts.forEach((start, row) => {
    for (let time = start; time < start + lengths[row]!; time += step) {
      sources.push(row);
      times.push(time);
    }
  });
  const steps = take(rows, sources);
  steps.columns.datetime = Float64Array.from(times);
  return { rows: steps, minutes: step / MINUTE_MS };
}
