import { DAY_MS } from './durations.js';
import { wrongCall } from './errors.js';
import { parseIso } from './iso-time.js';
import { option } from './options.js';
import type { Period } from './periods.js';

const FORMS = 'write it as 2024, 2024-06 or 2024-03-15..2024-06-30';

export const backtestOption = (about: string) =>
  option<string | number>(
    'period',
    `${about} It is a year, a month, or a range such as 2024-03-15..2024-06-30.`,
    "a year, a month or a range, such as '2024-03..2024-06'",
    (value) => typeof value === 'string' || Number.isInteger(value),
  );

/** The days that `--backtest` names, on the wall clock and held as if that were UTC. An end left open is infinite. */
export function backtestPeriod(given: string | number): Period {
  const refusal = (reason: string) => wrongCall(`--backtest "${given}" ${reason}`, FORMS);
  const [first = '', last = first, ...more] = String(given).split('..');
  if (more.length > 0 || first + last === '') throw refusal('is not a period');
  function spanOf(end: string): Period {
    if (end === '') return { from: -Infinity, until: Infinity };
    const span = parseIso(end);
    if (span && span.unit !== 'time') return span;
    throw refusal('is not a period');
  }
  const period = { from: spanOf(first).from, until: spanOf(last).until };
  if (period.until <= period.from) throw refusal('ends before it starts');
  return period;
}

/**
 * `days` has the start of each day of the period that is near a zone's hours, on the wall clock. `count` is of all its
 * days, where an open end stops at the zone's first or last hour.
 */
export function daysToReplay(period: Period, held: { first: number; last: number }) {
  const [first, end] = [
    Math.floor(held.first / DAY_MS) * DAY_MS,
    (Math.floor(held.last / DAY_MS) + 1) * DAY_MS,
  ];
  const from = Number.isFinite(period.from) ? period.from : first;
  const until = Number.isFinite(period.until) ? period.until : end;
  const days: number[] = [];
  // The wall clock can be on the next day already.
  for (let day = Math.max(from, first); day < Math.min(until, end + DAY_MS); day += DAY_MS) days.push(day);
  return { days, count: Math.max(0, (until - from) / DAY_MS) };
}
