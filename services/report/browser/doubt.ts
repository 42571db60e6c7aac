import { type CountedPeriod, type Doubt, doubtAbout, isWhole } from '../../base/doubt.js';
import type { Figures } from './figures.js';
import { textColumn } from './kit/table.js';

export const estimatedHours = (
  figures: Figures,
  zone: string,
  { year, month }: Omit<CountedPeriod, 'hours'>,
): number =>
  figures
    .rows('report_estimates', zone)
    .filter((row) => row.year === year && row.month === (month ?? row.month))
    .reduce((sum, row) => sum + row.estimated, 0);

/** Of a zone's year or month. */
export const doubtOf = (figures: Figures, zone: string, period: CountedPeriod): Doubt | undefined =>
  doubtAbout(period.hours, isWhole(period), estimatedHours(figures, zone, period));

export interface Doubted {
  doubt: Doubt | undefined;
}

export const withDoubts = <Row extends CountedPeriod & { place: { id: string } }>(
  figures: Figures,
  rows: Row[],
): (Row & Doubted)[] => rows.map((row) => ({ ...row, doubt: doubtOf(figures, row.place.id, row) }));

export const marked = (text: string, doubt: Doubt | undefined): string => text + (doubt?.mark ?? '');

/** In a column of its own, so that a year or a figure stays a number in a spreadsheet. */
export const DOUBT_COLUMN = textColumn<Doubted>('Doubt', ({ doubt }) =>
  doubt ? `${doubt.mark} ${doubt.reason}` : '',
);

/** The latest year that at least half as many zones have whole as the best year. */
export function fullestYear(figures: Figures): number {
  const rows = figures.ids('query1_yearly').flatMap((id) => figures.rows('query1_yearly', id));
  const years = [...new Set(rows.map((row) => row.year))].sort((a, b) => a - b);
  const counts = years.map((year) => rows.filter((row) => row.year === year && isWhole(row)).length);
  return years.findLast((_, index) => 2 * counts[index]! >= Math.max(...counts))!;
}
