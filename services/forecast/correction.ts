import { type Example, examplesBefore, foldEndsOf } from './examples.js';
import { sameHourBefore } from './features.js';
import type { Fit } from './fit.js';
import { explained, largestOf, productsOf, robustWeights, solve, sumOf, withinReach } from './least-squares.js';
import { describeSource, FEATURES_PER_SOURCE, leadOf, type Source } from './weather.js';

/** Two say what the first fit made of the hour, so that its guess at the weather can be taken back. */
const OWN_FEATURES = 2;
const FEATURES = OWN_FEATURES + 2 * FEATURES_PER_SOURCE;
const WIDTH = FEATURES + 1;
const MOST_DAYS = 400;
/** With fewer, the days that are held out cannot show whether it helps. */
const LEAST_DAYS = 10;
const LEAST_RIDGE = 0.01;
/** With this many days, the ridge is as strong as the data. */
const DAYS_OF_DOUBT = 7;
/** A smaller gain on the days held out may be luck. */
const MOST_ERROR_LEFT = 0.98;

/** What is known of one hour ahead. Each past example is cut down to the same, so its error is a fair one. */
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
    const isKnown = (origin: number): boolean =>
      origin >= cutoff - 24 * MOST_DAYS && sources.some(({ output }) => output[origin]! >= 0);
    this.examples = examplesBefore(cutoff, fit.signals, isKnown);
    this.foldEnds = foldEndsOf(this.examples);
  }

  /** With what is published up to `reach` hours after `origin`. Undefined where that is nothing, or has not helped. */
  shift(origin: number, horizon: number, reach: number): Shift | undefined {
    const leads = this.sources.map((source) => leadOf(source, origin, Math.min(horizon, reach)));
    if (leads.every((lead) => lead === 0)) return undefined;
    const row = new Float64Array(FEATURES);
    this.describe(origin, { horizon, leads, missing: [] }, row);
    const question = { horizon, leads, missing: [...row.keys()].filter((at) => Number.isNaN(row[at])) };
    const key = JSON.stringify(question);
    if (!this.lessons.has(key)) this.lessons.set(key, this.learn(question));
    const lesson = this.lessons.get(key);
    if (!lesson) return undefined;
    this.describe(origin, question, row);
    return { by: withinReach(row, lesson.coefficients, lesson.largest), errors: lesson.errors };
  }

  /** Fills the row, and returns the first fit's forecast. */
  private describe(origin: number, { horizon, leads, missing }: Question, row: Float64Array): number {
    const { value, usual } = this.fit.signals;
    const first = this.fit.predict(origin, horizon);
    row[0] = first - value[origin]! - usual[sameHourBefore(origin, horizon)]! + usual[origin]!;
    row[1] = first - usual[sameHourBefore(origin, horizon)]!;
    for (let index = 0; index < leads.length; index++)
      describeSource(this.sources[index]!, origin, leads[index]!, row, OWN_FEATURES + index * FEATURES_PER_SOURCE);
    for (const feature of missing) row[feature] = 0;
    return first;
  }

  private learn(question: Question): Lesson | undefined {
    const { examples, foldEnds, fit } = this;
    const rows = new Float64Array(examples.length * WIDTH);
    const weights = new Float64Array(examples.length);
    const row = new Float64Array(WIDTH);
    const days = new Set<number>();
    examples.forEach(({ origin, weight, age }, index) => {
      const target = origin + question.horizon;
      if (target > this.cutoff) return;
      row[FEATURES] = fit.signals.observed[target]! - this.describe(origin, question, row);
      if (row.includes(NaN)) return;
      rows.set(row, index * WIDTH);
      weights[index] = weight;
      days.add(age);
    });
    if (days.size < LEAST_DAYS) return undefined;
    const ridge = LEAST_RIDGE + (DAYS_OF_DOUBT / days.size) ** 2;
    const rough = solve(productsOf(rows, WIDTH, weights, 0, examples.length), WIDTH, ridge);
    const robust = robustWeights(rows, WIDTH, weights, rough);
    const folds = foldEnds.map((end, fold) => productsOf(rows, WIDTH, robust, foldEnds[fold - 1] ?? 0, end));
    const without = folds.map((_, fold) => solve(sumOf(folds.toSpliced(fold, 1)), WIDTH, ridge));
    const heldOut = examples.map(({ fold }, index) => explained(rows, index * WIDTH, without[fold]!));

    let [agreement, size] = [0, 0];
    heldOut.forEach((shift, index) => {
      agreement += robust[index]! * shift * rows[index * WIDTH + FEATURES]!;
      size += robust[index]! * shift ** 2;
    });
    const trust = Math.min(1, agreement / size);
    let [before, after] = [0, 0];
    heldOut.forEach((shift, index) => {
      const error = rows[index * WIDTH + FEATURES]!;
      before += weights[index]! * Math.abs(error);
      after += weights[index]! * Math.abs(error - trust * shift);
    });
    if (!(trust > 0 && after < MOST_ERROR_LEFT * before)) return undefined;

    const shifts = new Map<number, number>();
    examples.forEach(({ origin }, index) => weights[index]! > 0 && shifts.set(origin, trust * heldOut[index]!));
    const { errors } = fit.of(question.horizon);
    return {
      coefficients: solve(sumOf(folds), WIDTH, ridge).map((coefficient) => trust * coefficient),
      largest: largestOf(rows, WIDTH),
      errors: Float64Array.from(fit.testedOrigins, (origin, index) =>
        shifts.has(origin)
          ? errors[index]! - shifts.get(origin)! / fit.signals.volatility[origin]!
          : (errors[index]! * after) / before,
      ),
    };
  }
}
