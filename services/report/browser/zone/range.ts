// A range is of whole days, each held as the wall-clock time of its midnight.
import { DAY_MS, HOUR_MS } from '../../../base/durations.js';
import type { Period } from '../../../base/periods.js';
import type { Address } from '../address.js';
import type { ZoneHours } from '../figures.js';
import { type Clock, UTC } from '../local-time.js';
import { monthStart, type Step } from '../source/source.js';

/** In days: up to the first, a step is taken unasked, and up to the second it may be chosen. */
const REACH: Record<Step, [number, number]> = {
  hour: [45, 92],
  day: [732, 1830],
  month: [Infinity, Infinity],
};

export const dayOf = (wallClock: number): number => Math.floor(wallClock / DAY_MS) * DAY_MS;

export const daysIn = ({ from, until }: Period): number => (until - from) / DAY_MS;

const startsYear = (time: number): boolean => time === Date.UTC(new Date(time).getUTCFullYear(), 0);

/** The zone's days on its clock. Files of whole UTC years get no extra day for the few hours by which the clock differs. */
export function spanOf({ first, last }: ZoneHours, clock: Clock): Period {
  const [from, until] = [first, last].map((time) => dayOf(clock.wallClock(time))) as [number, number];
  const hasEnded = last < Date.now() - 7 * DAY_MS;
  return {
    from: startsYear(first) ? Math.min(first, until) : from,
    until: startsYear(last + HOUR_MS) && hasEnded ? Math.max(last + HOUR_MS, from + DAY_MS) : until + DAY_MS,
  };
}

export const lastDays = (days: number, { from, until }: Period): Period => ({
  from: Math.max(from, until - days * DAY_MS),
  until,
});

/** Undefined where the address has none, or none that is a date. */
export function rangeIn({ from = '', to = '' }: Address): Period | undefined {
  const days = [from, to].map((date) => (/^[12]\d{3}-\d\d-\d\d$/.test(date) ? Date.parse(date) : NaN));
  return days.every(Number.isFinite)
    ? { from: Math.min(...days), until: Math.max(...days) + DAY_MS }
    : undefined;
}

export const addressOf = ({ from, until }: Period): Address => ({
  from: UTC.isoDate(from),
  to: UTC.isoDate(until - 1),
  step: undefined,
  year: undefined,
});

export const stepsFor = (range: Period): Step[] =>
  (Object.keys(REACH) as Step[]).filter((step) => daysIn(range) <= REACH[step][1]);

export const stepFor = (range: Period, wanted: string | undefined): Step =>
  stepsFor(range).find((step) => step === wanted) ??
  stepsFor(range).find((step) => daysIn(range) <= REACH[step][0])!;

/** Hours follow the zone's clock. Days and months are UTC, as in the commands. */
export function periodOf({ from, until }: Period, step: Step, clock: Clock): Period {
  if (step === 'hour') return { from: clock.dayStart(from), until: clock.dayStart(until) };
  return step === 'day' ? { from, until } : { from: monthStart(from), until: monthStart(until - 1, 1) };
}

/** The range as far again before or after, by whole months if it is made of them. */
export function shifted({ from, until }: Period, by: number): Period {
  const months = Math.round(daysIn({ from, until }) / 30.44);
  return from === monthStart(from) && until === monthStart(until)
    ? { from: monthStart(from, by * months), until: monthStart(until, by * months) }
    : { from: from + by * (until - from), until: until + by * (until - from) };
}

export const nameOf = ({ from, until }: Period): string =>
  [...new Set([UTC.date(from), UTC.date(until - 1)])].join(' to ');
