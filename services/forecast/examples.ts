import { WARM_UP_HOURS } from './features.js';
import type { Signals } from './signals.js';

const FOLDS = 4;
/** Neighbouring days err alike, so they are held out together. */
const DAYS_PER_BLOCK = 5;
const MOST_DAYS = 1000;
const HALF_LIFE_DAYS = 700;
/** A day in the same season weighs this much more than the mean, and one half a year away this much less. */
const SEASON = 0.8;
/** Until there are this many, the hours around the time of day are taken too. */
const ENOUGH = 300;
const MOST_HOURS_AROUND = 3;

/** A past hour to forecast from. */
export interface Example {
  origin: number;
  /** In days. */
  age: number;
  weight: number;
  fold: number;
}

/** The known hours before `cutoff` at its time of day, by fold. Those weigh most that are recent, in season, and as calm. */
export function examplesBefore(
  cutoff: number,
  { observed, volatility }: Signals,
  isWanted?: (origin: number) => boolean,
): Example[] {
  const examples: Example[] = [];
  for (let around = 0; around <= MOST_HOURS_AROUND && examples.length < ENOUGH; around++) {
    for (let age = 0; age <= MOST_DAYS; age++) {
      for (const shift of new Set([-around, around])) {
        const origin = cutoff - 24 * age + shift;
        if (origin < WARM_UP_HOURS || origin >= cutoff || Number.isNaN(observed[origin])) continue;
        if (isWanted && !isWanted(origin)) continue;
        const ratio = volatility[origin]! / volatility[cutoff]!;
        const season = 1 + SEASON * Math.cos((2 * Math.PI * age) / 365);
        const weight = 0.5 ** (age / HALF_LIFE_DAYS) * season * Math.min(ratio, 1 / ratio);
        examples.push({ origin, age, weight, fold: Math.floor(age / DAYS_PER_BLOCK) % FOLDS });
      }
    }
  }
  return examples.sort((a, b) => a.fold - b.fold);
}

/** For each fold, the index after its last example. */
export const foldEndsOf = (examples: readonly Example[]): number[] =>
  Array.from({ length: FOLDS }, (_, fold) => examples.findLastIndex((each) => each.fold <= fold) + 1);
