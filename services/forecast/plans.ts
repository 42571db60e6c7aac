// The ways to run a steady load. `values` always has a figure for each hour, from the one that holds `at`.
import { HOUR_MS } from '../base/durations.js';
import { joinPeriods, type Period } from '../base/periods.js';
import { hourOf, MOST_HOURS } from './history.js';

/** The pieces in which a load runs, in order. */
export type Plan = readonly Period[];

/** What a plan must keep to. Times are in epoch milliseconds. */
export interface Limits {
  hours: number;
  earliest: number;
  deadline: number;
  /** The load may pause. */
  split?: boolean;
}

export const TIE = 1e-9;

export const lengthOf = (hours: number): number => Math.round(hours * HOUR_MS);

/** The time allowed without a deadline: a day, or half a day more than a long load takes. */
export const defaultHours = (load: number): number => Math.min(MOST_HOURS, Math.max(24, load + 12));

export const inOnePiece = (start: number, hours: number): Plan => [
  { from: start, until: start + lengthOf(hours) },
];

/** The `values` of a function of the hour, which is counted from 1970. */
export const valuesUntil = (at: number, deadline: number, valueAt: (hour: number) => number): number[] =>
  Array.from({ length: hourOf(deadline - 1) - hourOf(at) + 1 }, (_, step) => valueAt(hourOf(at) + step));

/** The part of a period in each hour that it touches. */
function byHour(at: number, { from, until }: Period): (Period & { step: number })[] {
  return valuesUntil(from, until, (hour) => hour).map((hour) => ({
    step: hour - hourOf(at),
    from: Math.max(from, hour * HOUR_MS),
    until: Math.min(until, (hour + 1) * HOUR_MS),
  }));
}

/** The steps that a plan touches, each with its share of the load. */
export function sharesOf(at: number, plan: Plan): [step: number, share: number][] {
  const length = plan.reduce((sum, { from, until }) => sum + until - from, 0);
  return plan
    .flatMap((piece) => byHour(at, piece))
    .map(({ step, from, until }) => [step, (until - from) / length]);
}

/** NaN if an hour of the plan has no value. */
export const meanOf = (values: ArrayLike<number>, at: number, plan: Plan): number =>
  sharesOf(at, plan).reduce((sum, [step, share]) => sum + share * values[step]!, 0);

/** In order. The best start is always the first or the last, or one at which the load starts or ends with an hour. */
export function startsBetween(earliest: number, deadline: number, hours: number): number[] {
  const last = deadline - lengthOf(hours);
  const starts = new Set([earliest, last]);
  for (let time = hourOf(earliest) * HOUR_MS; time <= deadline; time += HOUR_MS)
    starts.add(time).add(time - lengthOf(hours));
  return [...starts].filter((start) => start >= earliest && start <= last).sort((a, b) => a - b);
}

function lowestWindow(values: ArrayLike<number>, at: number, limits: Limits): Plan | undefined {
  let best: { plan?: Plan; mean: number } = { mean: Infinity };
  for (const start of startsBetween(limits.earliest, limits.deadline, limits.hours)) {
    const plan = inOnePiece(start, limits.hours);
    const mean = meanOf(values, at, plan);
    if (mean < best.mean - TIE) best = { plan, mean };
  }
  return best.plan;
}

function lowestHours(values: ArrayLike<number>, at: number, limits: Limits): Plan | undefined {
  const parts = byHour(at, { from: limits.earliest, until: limits.deadline })
    .filter(({ step }) => !Number.isNaN(values[step]))
    .sort((a, b) => values[a.step]! - values[b.step]!);
  const taken: Period[] = [];
  let left = lengthOf(limits.hours);
  for (const { from, until } of parts) {
    if (until - from >= left) {
      // The rest goes beside another piece where it can, which saves a pause.
      const leadsOn = taken.some((each) => each.from === until) && !taken.some((each) => each.until === from);
      return joinPeriods([...taken, leadsOn ? { from: until - left, until } : { from, until: from + left }]);
    }
    taken.push({ from, until });
    left -= until - from;
  }
  return undefined;
}

/** The plan with the lowest mean, and of equal ones the first. Undefined if too few hours have a value. */
export const lowestPlan = (values: ArrayLike<number>, at: number, limits: Limits): Plan | undefined =>
  (limits.split ? lowestHours : lowestWindow)(values, at, limits);

/** Of equally cheap plans, the cleanest. The weight of the intensity is too small to outweigh a cent. */
export const cheapestPlan = (
  prices: readonly number[],
  intensities: readonly number[],
  at: number,
  limits: Limits,
): Plan | undefined =>
  lowestPlan(
    prices.map((price, step) => price + 1e-8 * intensities[step]!),
    at,
    limits,
  );
