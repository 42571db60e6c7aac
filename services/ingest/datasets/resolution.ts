import { basename } from 'node:path';
import { isoTime } from '../../base/columns/cell-text.js';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { UnrelatedFile } from '../../table/refusals.js';

// Files of days, months and years have the same columns as files of hours. Only their times tell them apart.

/** So many evenly spaced rows are no accident of missing hours. */
const TELLING_ROWS = 7;

export interface Hints {
  /** The layout is one that only ever holds hours. */
  onlyHours: boolean;
  fileName: string;
  /** What each row lasts, where the table says it. */
  minutes?: number;
  /** Of the rows for one time, the last stands. */
  keep?: 'last';
  /** A better refusal for two lines that disagree about one time, if there is one. */
  explainRepeat?: (lines: number[]) => GridlakeError | undefined;
}

/** Whole days apart, give or take the hour of a clock change. */
const isDaysApart = (gap: number): boolean =>
  gap >= DAY_MS - HOUR_MS && Math.abs(gap - Math.round(gap / DAY_MS) * DAY_MS) <= HOUR_MS;

function periodOf(gap: number): string {
  if (gap > 360 * DAY_MS) return 'yearly';
  if (gap > 27 * DAY_MS) return 'monthly';
  if (gap > 6 * DAY_MS && gap < 8 * DAY_MS) return 'weekly';
  return isDaysApart(gap) ? 'daily' : `${gap / HOUR_MS}-hourly`;
}

/** One row has no spacing. At the start of a year it is how the publisher writes that year's figure. */
function periodOfLoneRow(time: number, { onlyHours, fileName }: Hints): string | undefined {
  if (onlyHours || time % DAY_MS !== 0) return undefined;
  const named = [...basename(fileName).matchAll(/hourly|minute|daily|monthly|yearly/gi)]
    .at(-1)?.[0]
    .toLowerCase();
  if (named === 'hourly' || named === 'minute') return undefined;
  return named ?? (isoTime(time).includes('-01-01T') ? 'yearly' : undefined);
}

function coarseData(Refusal: typeof GridlakeError, period: string, line: number | undefined): GridlakeError {
  return new Refusal(`it holds ${period} data, where hourly or finer is needed`, {
    line,
    fix: 'download the hourly file',
  });
}

export const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

/**
 * The minutes that one zone's rows stand for: 60 or a fraction of it. The times are sorted and distinct.
 * Throws an UnrelatedFile if all rows are coarser, and a plain refusal if some are.
 */
export function minutesPerRow(times: Float64Array, lines: Float64Array, hints: Hints): number {
  if (hints.minutes !== undefined) return hints.minutes;
  const lone = times.length === 1 && periodOfLoneRow(times[0]!, hints);
  if (lone) throw coarseData(UnrelatedFile, lone, lines[0]);
  let [least, most, run, step, offHour] = [Infinity, 0, 1, HOUR_MS, -1];
  let coarseRun: GridlakeError | undefined;
  for (let row = 0; row < times.length; row++) {
    const gap = row === 0 ? NaN : times[row]! - times[row - 1]!;
    // The row above was checked, and this one is as far into its hour.
    if (gap !== HOUR_MS && times[row]! % step !== 0) {
      step = greatestDivisor(step, times[row]! % HOUR_MS);
      offHour = row;
    }
    if (gap < least) least = gap;
    if (gap > most) most = gap;
    run = isDaysApart(gap) ? run + 1 : 1;
    if (run === TELLING_ROWS) coarseRun ??= coarseData(GridlakeError, periodOf(gap), lines[row - run + 1]);
  }
  const evenlyCoarse = least === most && least > HOUR_MS && times.length >= TELLING_ROWS;
  if (evenlyCoarse || (run > 1 && run === times.length))
    throw coarseData(UnrelatedFile, periodOf(least), lines[0]);
  if (coarseRun) throw coarseRun;
  // Such a row would straddle two hours, or is an hour that a spreadsheet has rounded down.
  if (step < HOUR_MS && (least >= HOUR_MS || (step < 5 * MINUTE_MS && least !== step))) {
    throw new GridlakeError(
      `the row at ${isoTime(times[offHour]!)} does not start on a UTC hour or an even part of one`,
      {
        line: lines[offHour],
        fix: 'correct the time or its offset',
      },
    );
  }
  return step / MINUTE_MS;
}
