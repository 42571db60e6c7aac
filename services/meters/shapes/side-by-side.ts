// Whether groups of rows were measured at the same time, and so are series of their own.
import { AT_ONCE } from '../samples.js';
import { distinct, quantile, rangeOf, stepsOf } from '../../table/steps.js';

/** The share of the times that come again, at once or nearly. */
export function repeatsIn(times: Float64Array): number {
  const sorted = times.toSorted();
  const near = Math.min(AT_ONCE, (sorted.at(-1)! - sorted[0]!) / sorted.length / 10);
  return sorted.filter((time, at) => time - sorted[at - 1]! <= near).length / times.length;
}

/** The share of the shorter group's times that the other has too. */
export function sharedTimes(a: Float64Array, b: Float64Array): number {
  const [fewer, more] = a.length < b.length ? [a, b] : [b, a];
  const known = new Set(more);
  return fewer.filter((time) => known.has(time)).length / fewer.length;
}

/** Whether one group starts before another has ended. */
export function runSideBySide(groups: Float64Array[]): boolean {
  const spans = groups
    .map((times) => [times.reduce((a, b) => Math.min(a, b)), times.reduce((a, b) => Math.max(a, b))] as const)
    .sort((a, b) => a[0] - b[0]);
  return spans.some(([from], at) => at > 0 && from < spans[at - 1]![1]);
}

/** Whether a group has most of all the times in its span, as a site's rows do. A column of measurements scatters them. */
export function hasMostTimes(group: Float64Array, all: Float64Array): boolean {
  const { least, most } = rangeOf(group);
  return group.length >= 0.75 * distinct(all).filter((time) => time >= least && time <= most).length;
}

/** Whether times come in bunches of up to so many, with long steps between. */
export function areBunched(times: Float64Array, most: number): boolean {
  const steps = stepsOf(times.toSorted());
  return quantile(steps, 1 - 0.5 / most) > 8 * quantile(steps, 0.4);
}

/** The step of times that keep one, and otherwise 0. */
export function steadyStep(times: Float64Array): number {
  const steps = stepsOf(distinct(times));
  const step = quantile(steps, 0.1);
  return steps.length > 4 && quantile(steps, 0.9) <= 1.2 * step ? step : 0;
}

/** Whether each group keeps a step that the whole lacks, and they cover more time than has passed. */
export function keepOwnClocks(times: Float64Array, groups: Float64Array[]): boolean {
  const covered = groups.reduce((sum, each) => sum + (steadyStep(each) || NaN) * each.length, 0);
  const sorted = distinct(times);
  return covered > 1.2 * (sorted.at(-1)! - sorted[0]!) && !steadyStep(sorted);
}

/** Whether the rows go round so many labels again and again, as a logger goes round its devices. */
export function takeTurns(codes: number[], labels: number): boolean {
  const inTurn = codes.filter((code, at) => code === codes[at - labels] && code !== codes[at - 1]).length;
  return codes.length >= 4 * labels && inTurn >= 0.9 * (codes.length - labels);
}
