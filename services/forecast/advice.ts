import type { Forecast } from './forecast.js';
import { hourOf } from './history.js';
import { LEAST_ERRORS } from './past-errors.js';
import {
  inOnePiece,
  type Limits,
  lowestPlan,
  meanOf,
  type Plan,
  sharesOf,
  TIE,
  valuesUntil,
} from './plans.js';

export interface Advice {
  /** The forecast of each hour up to the deadline, from the one that holds the time of asking. */
  intensities: number[];
  /** The load in one piece from its earliest start, which savings are measured against. */
  atOnce: Plan;
  /** The plan with the lowest forecast, and by how many g/kWh it is below `atOnce`. */
  lowest: Plan;
  gain: number;
  /** `lowest`, or `atOnce` where the gain is negligible. */
  plan: Plan;
}

/** A gain is not worth a wait if it is under both of these. The share keeps the small gains of a clean grid. */
const NEGLIGIBLE = { grams: 1, share: 0.01 };

/** That the lowest plan is cleaner than a start at once, if each past error came again. Null if too few are known. */
export function chanceOfSaving(forecast: Forecast, { atOnce, lowest }: Advice): number | null {
  // What both plans share, as of the day's level, cancels.
  const savings = forecast.scenarios(0).fill(0);
  const add = (plan: Plan, sign: number): void => {
    for (const [step, share] of sharesOf(forecast.at, plan))
      forecast.scenarios(step).forEach((value, past) => (savings[past]! += sign * share * value));
  };
  add(atOnce, 1);
  add(lowest, -1);
  const cases = savings.filter((saving) => !Number.isNaN(saving)).length;
  return cases < LEAST_ERRORS ? null : savings.filter((saving) => saving > TIE).length / cases;
}

/** When to run a load. An unsure gain is taken too, since over many days waiting for sure ones saves less. */
export function advise(forecast: Pick<Forecast, 'at' | 'expected'>, limits: Limits): Advice {
  const { at } = forecast;
  const intensities = valuesUntil(at, limits.deadline, (hour) => forecast.expected(hour - hourOf(at)));
  const atOnce = inOnePiece(limits.earliest, limits.hours);
  const lowest = lowestPlan(intensities, at, limits)!;
  const first = meanOf(intensities, at, atOnce);
  const gain = first - meanOf(intensities, at, lowest);
  const isNegligible = gain <= Math.min(NEGLIGIBLE.grams, NEGLIGIBLE.share * first);
  return { intensities, atOnce, lowest, gain, plan: isNegligible ? atOnce : lowest };
}
