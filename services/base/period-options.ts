import { wrongCall } from './errors.js';
import { parseIso } from './iso-time.js';
import { option, type Values } from './options.js';
import type { Period } from './periods.js';

const date = (about: string) =>
  option<string | number>(
    'date',
    about,
    "a year, month or day, such as '2024-06'",
    (value) => typeof value === 'string' || Number.isInteger(value),
  );

export const PERIOD_OPTIONS = {
  from: date('Only from this UTC year, month or day on, as in 2024 or 2024-06-15.'),
  to: date('Only up to and including this UTC year, month or day.'),
};

export type PeriodOptions = Values<typeof PERIOD_OPTIONS>;

const dayText = (time: number): string => new Date(time).toISOString().slice(0, 10);

function spanOf(flag: string, given: string | number): Period {
  const span = parseIso(String(given));
  if (span && span.unit !== 'time') return span;
  throw wrongCall(
    `${flag} "${given}" is not a year, a month or a day`,
    'write it as 2024, 2024-06 or 2024-06-15, in UTC',
  );
}

/** Undefined for all time. */
export function periodOf({ from, to }: PeriodOptions): Period | undefined {
  if (from === undefined && to === undefined) return undefined;
  const period = {
    from: from === undefined ? -Infinity : spanOf('--from', from).from,
    until: to === undefined ? Infinity : spanOf('--to', to).until,
  };
  if (period.from < period.until) return period;
  throw wrongCall(`--from ${from} is after --to ${to}`, 'swap them');
}

/** "from 2024-06-01 to 2024-08-31 UTC". */
export const describePeriod = ({ from, until }: Period): string =>
  [from > -Infinity && `from ${dayText(from)}`, until < Infinity && `up to ${dayText(until - 1)}`, 'UTC']
    .filter(Boolean)
    .join(' ');
