import { type Example, examplesBefore, foldEndsOf } from './examples.js';
import { sameHourBefore } from './features.js';
import type { Fit } from './fit.js';
import {
  explained,
  largestOf,
  productsOf,
  robustWeights,
  solve,
  sumOf,
  withinReach,
} from './least-squares.js';
import { trustIn } from './trust.js';
import { describeSource, FEATURES_PER_SOURCE, leadOf, type Source } from './weather.js';

/** Two say what the first fit made of the hour, so that its guess at the weather can be taken back. */
const OWN_FEATURES = 2;
const FEATURES = OWN_FEATURES + 2 * FEATURES_PER_SOURCE;
const WIDTH = FEATURES + 1;
/** Every season. More days gain next to nothing. */
const MOST_DAYS = 400;
/** With fewer, the days that are held out cannot show whether it helps. */
const LEAST_DAYS = 10;
const LEAST_RIDGE = 0.01;
/** With this many days, the ridge is as strong as the data. */
const DAYS_OF_DOUBT = 7;
/** A few days are much alike, so their errors are smaller than those to come, by about this many days' share. */
const DAYS_OF_OPTIMISM = 3;

/** What is known of one hour ahead. Each past example is cut down to the same, so that its error is a fair one. */
interface Question {
  horizon: number;
  /** For each source, the horizon of its last value up to this one. */
  leads: number[];
  /** The features that have no value. */
  missing: number[];
}

interface Lesson {
  coefficients: Float64Array;
  largest: Float64Array;
  errors: Float64Array;
}

/** What to add to the root of an hour's forecast, and the errors of the first fit's tested days with such additions. */
export interface Shift {
  by: number;
  errors: Float64Array;
}

/** A second regression for each horizon, of the first fit's errors on the operators' forecasts of wind and sun. */
export class Correction {
  private readonly examples: readonly Example[];
  private readonly foldEnds: number[];
  private readonly lessons = new Map<string, Lesson | undefined>();

  constructor(
    readonly fit: Fit,
    private readonly sources: readonly Source[],
    readonly cutoff: number,
  ) {
    const isCovered = (origin: number): boolean =>
      origin >= cutoff - 24 * MOST_DAYS && sources.some(({ output }) => output[origin]! >= 0);
    this.examples = examplesBefore(cutoff, fit.signals, isCovered);
    this.foldEnds = foldEndsOf(this.examples);
  }

  /** With what is published up to `reach` hours after `origin`. Undefined where that is nothing, or has not helped. */
  shift(origin: number, horizon: number, reach: number): Shift | undefined {
    const leads = this.sources.map((source) => leadOf(source, origin, Math.min(horizon, reach)));
    if (leads.every((lead) => lead === 0)) return undefined;
    const row = new Float64Array(FEATURES);
    this.describe(origin, { horizon, leads, missing: [] }, row);
    const missing = [...row.keys()].filter((feature) => Number.isNaN(row[feature]));
    const question = { horizon, leads, missing };
    const key = JSON.stringify(question);
    if (!this.lessons.has(key)) this.lessons.set(key, this.learn(question));
    const lesson = this.lessons.get(key);
    if (!lesson) return undefined;
    for (const feature of missing) row[feature] = 0;
    return { by: withinReach(row, lesson.coefficients, lesson.largest), errors: lesson.errors };
  }

  /** Fills the row, and returns the first fit's forecast. */
  private describe(origin: number, { horizon, leads, missing }: Question, row: Float64Array): number {
    const { departure, usual } = this.fit.signals;
    const first = this.fit.predict(origin, horizon);
    row[0] = first - usual[sameHourBefore(origin, horizon)]!;
    row[1] = row[0] - departure[origin]!;
    for (let index = 0; index < leads.length; index++)
      describeSource(
        this.sources[index]!,
        origin,
        leads[index]!,
        row,
        OWN_FEATURES + index * FEATURES_PER_SOURCE,
      );
    for (const feature of missing) row[feature] = 0;
    return first;
  }

  /** An example that lacks a feature or its outcome has no weight. */
  private tableOf(question: Question) {
    const { examples } = this;
    const rows = new Float64Array(examples.length * WIDTH);
    const weights = new Float64Array(examples.length);
    const row = new Float64Array(WIDTH);
    const ages = new Set<number>();
    for (let index = 0; index < examples.length; index++) {
      const { origin, weight, age } = examples[index]!;
      const target = origin + question.horizon;
      if (target > this.cutoff) continue;
      row[FEATURES] = this.fit.signals.observed[target]! - this.describe(origin, question, row);
      if (row.includes(NaN)) continue;
      rows.set(row, index * WIDTH);
      weights[index] = weight;
      ages.add(age);
    }
    return { rows, weights, days: ages.size };
  }

  private learn(question: Question): Lesson | undefined {
    const { examples, foldEnds, fit } = this;
    const { rows, weights, days } = this.tableOf(question);
    const largest = largestOf(rows, WIDTH);
    const hasVaried = largest.subarray(OWN_FEATURES, FEATURES).some((size) => size > 0);
    if (days < LEAST_DAYS || !hasVaried) return undefined;
    const ridge = LEAST_RIDGE + (DAYS_OF_DOUBT / days) ** 2;
    const rough = solve(productsOf(rows, WIDTH, weights, 0, examples.length), WIDTH, ridge);
    const robust = robustWeights(rows, WIDTH, weights, rough);
    const folds = foldEnds.map((end, fold) => productsOf(rows, WIDTH, robust, foldEnds[fold - 1] ?? 0, end));
    const without = folds.map((_, fold) => solve(sumOf(folds.toSpliced(fold, 1)), WIDTH, ridge));
    const trials = examples
      .map(({ origin, fold }, index) => ({
        origin,
        weight: robust[index]!,
        plainWeight: weights[index]!,
        error: rows[index * WIDTH + FEATURES]!,
        shift: explained(rows, index * WIDTH, without[fold]!),
      }))
      .filter(({ weight }) => weight > 0);
    const { trust, errorLeft } = trustIn(trials, days);
    if (trust === 0) return undefined;

    const shifts = new Map(trials.map(({ origin, shift }) => [origin, trust * shift]));
    const origins = fit.testedOrigins;
    const errors = fit.of(question.horizon).errors.map((error, index) => {
      const origin = origins[index]!;
      const shift = shifts.get(origin);
      // A day without the operators' forecasts is taken to gain as much as the others.
      const left = shift === undefined ? error * errorLeft : error - shift / fit.signals.volatility[origin]!;
      return left * (1 + DAYS_OF_OPTIMISM / days);
    });
    const coefficients = solve(sumOf(folds), WIDTH, ridge).map((coefficient) => trust * coefficient);
    return { coefficients, largest, errors };
  }
}
