import { expect, test } from 'vitest';
import { cheapestPlan, lowestPlan, meanOf } from '../../dist/services/forecast/plans.js';
import { HOUR, noise, START } from '../support/grids.ts';

const STEP = HOUR / 4;
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const inHours = (plan) => plan?.map(({ from, until }) => [(from - START) / HOUR, (until - START) / HOUR]);

test.each([false, true])('with split %s, no choice of quarter-hours is lower than the plan', (split) => {
  const random = noise(3);
  const draw = (most) => Math.floor(Math.abs(random()) * most);
  for (let trial = 0; trial < 300; trial++) {
    const values = Array.from({ length: 14 }, () => (draw(8) === 0 ? NaN : draw(9) - 2));
    const [first, length] = [draw(12), 1 + draw(20)];
    const end = first + length + draw(24);
    const quarters = values.flatMap((value) => Array(4).fill(value)).slice(first, end);
    const known = quarters.filter(Number.isFinite).sort((a, b) => a - b);
    const choices = (
      split ? [known.slice(0, length)] : quarters.map((_, at) => quarters.slice(at, at + length))
    )
      .filter((choice) => choice.length === length && choice.every(Number.isFinite))
      .map(mean);
    const limits = { hours: length / 4, earliest: START + first * STEP, deadline: START + end * STEP, split };
    const plan = lowestPlan(values, START, limits);
    expect(plan === undefined).toBe(choices.length === 0);
    if (!plan) continue;
    expect(meanOf(values, START, plan)).toBeCloseTo(Math.min(...choices), 9);
    expect(plan.reduce((sum, { from, until }) => sum + until - from, 0)).toBe(length * STEP);
    const edges = [limits.earliest, ...plan.flatMap(({ from, until }) => [from, until]), limits.deadline];
    expect(edges).toEqual(edges.toSorted((a, b) => a - b));
  }
});

test('the rest of an hour joins its neighbour', () => {
  const limits = { hours: 2.25, earliest: START, deadline: START + 5 * HOUR, split: true };
  expect(inHours(lowestPlan([1, 9, 3, 2, 9], START, limits))).toEqual([
    [0, 1],
    [2.75, 4],
  ]);
});

test('of equally cheap hours the cleanest is taken, but none that is a cent dearer', () => {
  const limits = { hours: 1, earliest: START, deadline: START + 3 * HOUR };
  expect(inHours(cheapestPlan([0, 0, 0.01], [900, 899, 0], START, limits))).toEqual([[1, 2]]);
});
