import { DAY_MS } from '../../base/durations.js';
import { cellChosen } from '../../table/chosen-columns.js';
import { isOrdinal } from '../../table/row-times.js';
import { isClock as isTimeOfDay, readTime } from '../../table/time-spellings.js';
import { cellsWhere, saysHour, saysLocal, saysTime, saysUtc, stampIn, timeCells } from './column-names.js';
import type { TableOptions } from './table-options.js';

// A workbook keeps a time of day as a time on its day zero.
const DAY_ZERO = /^1899-12-3\d[T ]/;

/** The candidates for the time and, where that is only a time of day, for the date. The first rows tell which. */
export function timePlaces(
  names: readonly string[],
  rows: readonly string[][],
  options: TableOptions,
  line: number,
): { times: number[]; dates?: number[] } {
  const { timeColumn, dateColumn } = options;
  const isClock = (cell: number): boolean => {
    const text = rows[0]?.[cell] ?? '';
    return isTimeOfDay(text) || (isOrdinal(text) && saysHour(names[cell]!));
  };
  // A workbook's dates are midnights, but so are whole times in a table's first hour.
  const isPastMidnight = [...names.keys()].some(
    (cell) => isClock(cell) && rows.some((row) => /[1-9]/.test(row[cell]?.replace(DAY_ZERO, '') ?? '')),
  );
  const isDay = (cell: number): boolean =>
    rows.every((row) => {
      if (!isPastMidnight && row[cell]?.includes(':')) return false;
      const { dayFirst, monthFirst } = readTime(row[cell] ?? '');
      return dayFirst % DAY_MS === 0 || monthFirst % DAY_MS === 0;
    });
  const named = timeCells(names, { timeColumn });
  const dates = dateColumn === undefined ? undefined : [cellChosen(names, dateColumn, '--date-column', line)];
  if (dates && timeColumn !== undefined) return { times: named, dates };
  const whole = named.filter((cell) => !isClock(cell) && !isDay(cell));
  if (!dates && (whole.length > 0 || named.length === 0)) return { times: whole };

  const clocks = named.some(isClock) ? named.filter(isClock) : [...names.keys()].filter(isClock);
  if (clocks.length === 0) return { times: dates ? named.filter((cell) => cell !== dates[0]) : named, dates };
  const starts = clocks.filter((cell) => stampIn(names[cell]!) !== 'end');
  const days = dates ?? (named.some(isDay) ? named : cellsWhere(names, saysTime)).filter(isDay);
  // Beside a local clock, a date that does not say UTC may be the local one.
  const isDoubtful = timeColumn === undefined && !days.some((cell) => saysUtc(names[cell]!));
  const locals = isDoubtful ? cellsWhere(names, saysLocal).filter(isClock) : [];
  return { times: [...new Set([...locals, ...(starts.length > 0 ? starts : clocks)])], dates: days };
}
