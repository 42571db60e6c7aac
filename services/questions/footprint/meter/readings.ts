import { GridlakeError } from '../../../runtime/errors.js';
import { counted } from '../../../runtime/words.js';

/** Energy over intervals of epoch milliseconds, held by column. */
export interface Readings {
  start: Float64Array;
  end: Float64Array;
  kwh: Float64Array;
  exportedKwh: Float64Array;
}

function isInOrder({ start, end }: Readings, rows: readonly number[]): boolean {
  for (let at = 1; at < rows.length; at++) if (start[rows[at]!]! < end[rows[at - 1]!]!) return false;
  return true;
}

/** The given rows in order of time, with a repeated row counted once. Any other overlap is refused. */
export function inOrder(all: Readings, rows: number[], lines: Float64Array, notices: string[]): Readings {
  const { start, end, kwh, exportedKwh } = all;
  if (rows.length === start.length && isInOrder(all, rows)) return all;
  const kept: number[] = [];
  for (const row of rows.sort((a, b) => start[a]! - start[b]!)) {
    const above = kept[kept.length - 1];
    if (above === undefined || start[row]! >= end[above]!) kept.push(row);
    else if ([start, end, kwh, exportedKwh].some((column) => column[row] !== column[above])) {
      throw new GridlakeError(`this reading overlaps the one on line ${lines[above]}`, {
        line: lines[row],
        fix: 'keep one meter and one reading an interval. If the clocks changed here, check --tz',
      });
    }
  }
  if (kept.length < rows.length)
    notices.push(`${counted(rows.length - kept.length, 'repeated row')} counted once`);
  const pick = (column: Float64Array) => new Float64Array(kept.length).map((_, at) => column[kept[at]!]!);
  return { start: pick(start), end: pick(end), kwh: pick(kwh), exportedKwh: pick(exportedKwh) };
}

/** A register's running total, added up as if it were use, would give an absurd answer. */
export function checkNotRunningTotal({ kwh }: Readings): void {
  let rises = 0;
  for (let at = 1; at < kwh.length; at++) {
    if (kwh[at]! < kwh[at - 1]!) return;
    if (kwh[at]! > kwh[at - 1]!) rises++;
  }
  if (rises < 24) return;
  throw new GridlakeError('the readings only ever rise, so they look like a running total', {
    fix: 'give the energy of each interval: the difference between one reading and the next',
  });
}
