import { DAY_MS } from './durations.js';

/** In epoch milliseconds. `from` is in it, and `until` is not. */
export interface Period {
  from: number;
  until: number;
}

const monthsByDay = new Map<number, Period & { year: number; month: number }>();

/** The UTC month of a time, counted from 1. It is remembered, since every zone has the same months. */
export function monthAt(time: number): Period & { year: number; month: number } {
  const day = Math.floor(time / DAY_MS);
  if (!monthsByDay.has(day)) {
    const date = new Date(time);
    const year = date.getUTCFullYear();
    const month = date.getUTCMonth() + 1;
    monthsByDay.set(day, { year, month, from: Date.UTC(year, month - 1), until: Date.UTC(year, month) });
  }
  return monthsByDay.get(day)!;
}

/** The same times, in order, as periods that neither touch nor overlap. */
export function joinPeriods(periods: readonly Period[]): Period[] {
  const joined: Period[] = [];
  for (const { from, until } of periods.toSorted((a, b) => a.from - b.from)) {
    const last = joined.at(-1);
    if (until <= from) continue;
    if (last && from <= last.until) last.until = Math.max(last.until, until);
    else joined.push({ from, until });
  }
  return joined;
}

/** What is left of `period` without the others. */
export function periodWithout(period: Period, others: readonly Period[]): Period[] {
  const left: Period[] = [];
  let { from } = period;
  for (const other of joinPeriods(others)) {
    left.push({ from, until: Math.min(other.from, period.until) });
    from = Math.max(from, other.until);
  }
  return joinPeriods([...left, { from, until: period.until }]);
}

export const periodsWithout = (periods: readonly Period[], others: readonly Period[]): Period[] =>
  joinPeriods(periods.flatMap((period) => periodWithout(period, others)));

/** The times that both have. */
export const commonPeriods = (periods: readonly Period[], others: readonly Period[]): Period[] =>
  periodsWithout(periods, periodsWithout(periods, others));

export const isWithin = (time: number, periods: readonly Period[]): boolean =>
  periods.some(({ from, until }) => time >= from && time < until);
