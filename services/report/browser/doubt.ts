import { type CountedPeriod, type Doubt, doubtAbout, explainMarks, isWhole } from '../../base/doubt.js';
import type { Figures } from './figures.js';
import { element } from './kit/dom.js';

export const estimatedHours = (
  figures: Figures,
  zone: string,
  { year, month }: Partial<CountedPeriod>,
): number =>
  figures
    .rows('report_estimates', zone)
    .filter((row) => row.year === (year ?? row.year) && row.month === (month ?? row.month))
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

export const keyToMarks = (): HTMLElement => element('p', { class: 'note marks' }, explainMarks());
