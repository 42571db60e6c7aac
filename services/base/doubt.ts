// The one rule by which the report and `query` mark a figure.
import { HOUR_MS } from './durations.js';
import { groupDigits } from './words.js';

/** Why a figure deserves less trust. */
export interface Doubt {
  mark: string;
  reason: string;
}

/** A period with less than this of its hours leans towards some seasons or days. */
const WHOLE = 0.95;

export interface CountedPeriod {
  year: number;
  month?: number;
  hours: number;
}

export const hoursIn = ({ year, month }: Omit<CountedPeriod, 'hours'>): number =>
  (Date.UTC(year, month ?? 12) - Date.UTC(year, (month ?? 1) - 1)) / HOUR_MS;

export const hasEnough = (hours: number, expected: number): boolean => hours >= WHOLE * expected;

export const isWhole = (period: CountedPeriod): boolean => hasEnough(period.hours, hoursIn(period));

export const isMostlyEstimated = (hours: number, estimated: number): boolean => estimated > hours / 2;

export function doubtAbout(hours: number, whole: boolean, estimated: number): Doubt | undefined {
  const doubts = [
    ...(isMostlyEstimated(hours, estimated)
      ? [['*', `${Math.round((100 * estimated) / hours)}% estimated`]]
      : []),
    ...(whole || hours === 0 ? [] : [['†', `only ${groupDigits(hours)} h`]]),
  ];
  if (doubts.length === 0) return undefined;
  return {
    mark: doubts.map(([mark]) => mark).join(''),
    reason: doubts.map(([, reason]) => reason).join(', '),
  };
}

const MEANINGS_OF_MARKS = {
  '*': 'More than half of the hours behind the figure are estimates',
  '†': `Less than ${WHOLE * 100}% of its hours have a value`,
};

/** Explains the marks that occur in `used`. */
export const explainMarks = (used = '*†'): string =>
  Object.entries(MEANINGS_OF_MARKS)
    .flatMap(([mark, meaning]) => (used.includes(mark) ? `${mark} ${meaning}.` : []))
    .join(' ');
