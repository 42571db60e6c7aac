import { HOUR_MS } from '../../base/durations.js';
import type { Figures } from './figures.js';
import { element } from './kit/dom.js';
import { fixed } from './kit/format.js';

/** Why a figure deserves less trust. */
export interface Doubt {
  mark: string;
  reason: string;
}

/** A period with less than this of its hours leans towards some seasons or days. */
const WHOLE = 0.95;

interface Period {
  year: number;
  month?: number;
  hours: number;
}

export const hoursIn = ({ year, month }: Omit<Period, 'hours'>): number =>
  (Date.UTC(year, month ?? 12) - Date.UTC(year, (month ?? 1) - 1)) / HOUR_MS;

export const isWhole = (period: Period): boolean => period.hours >= WHOLE * hoursIn(period);

export function doubtAbout(hours: number, whole: boolean, estimated: number): Doubt | undefined {
  const doubts = [
    ...(estimated > hours / 2 ? [['*', `${fixed((100 * estimated) / hours)}% estimated`]] : []),
    ...(whole || hours === 0 ? [] : [['†', `only ${fixed(hours)} h`]]),
  ];
  if (doubts.length === 0) return undefined;
  return {
    mark: doubts.map(([mark]) => mark).join(''),
    reason: doubts.map(([, reason]) => reason).join(', '),
  };
}

export const estimatedHours = (figures: Figures, zone: string, { year, month }: Partial<Period>): number =>
  figures
    .rows('report_estimates', zone)
    .filter((row) => row.year === (year ?? row.year) && row.month === (month ?? row.month))
    .reduce((sum, row) => sum + row.estimated, 0);

/** Of a zone's year or month. */
export const doubtOf = (figures: Figures, zone: string, period: Period): Doubt | undefined =>
  doubtAbout(period.hours, isWhole(period), estimatedHours(figures, zone, period));

export interface Doubted {
  doubt: Doubt | undefined;
}

export const withDoubts = <Row extends Period & { place: { id: string } }>(
  figures: Figures,
  rows: Row[],
): (Row & Doubted)[] => rows.map((row) => ({ ...row, doubt: doubtOf(figures, row.place.id, row) }));

export const marked = (text: string, doubt: Doubt | undefined): string => text + (doubt?.mark ?? '');

export const keyToMarks = (): HTMLElement =>
  element(
    'p',
    { class: 'note marks' },
    `* More than half of the hours behind the figure are estimates. † Less than ${WHOLE * 100}% of its hours have a value.`,
  );
