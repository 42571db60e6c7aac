import { describe, FEATURES, WARM_UP_HOURS } from './features.js';
import { addTo, explained, productsOf, solve } from './least-squares.js';
import type { Signals } from './signals.js';

const WIDTH = FEATURES + 1;
const MOST_DAYS = 1000;
const HALF_LIFE_DAYS = 700;
/** A day in the same season weighs this much more than the mean, and one half a year away this much less. */
const SEASON = 0.8;
/** With fewer days than this, the hours around the origin's time of day are examples too. */
const ENOUGH_EXAMPLES = 300;
const MOST_HOURS_AROUND = 3;
const RIDGE = 0.002;
const RIDGE_PER_DAY = 2;
/** Errors beyond this share of the mean error count by their size and not by its square (Huber's loss). */
const HUBER = 0.5;
const POOLED_HORIZONS = 2;
const POOLING = 0.06;
const FOLDS = 4;
const DAYS_PER_BLOCK = 5;

/** A past hour to forecast from. */
interface Example {
  origin: number;
  weight: number;
  fold: number;
}

/** The examples of one horizon. */
interface Table {
  rows: Float64Array;
  /** Of each fold. */
  products: Float64Array[];
}

export interface HorizonFit {
  coefficients: Float64Array;
  /** For each example, from a fit without its fold, and in units of the volatility then. NaN if it has no outcome. */
  errors: Float64Array;
}

function examplesUpTo(cutoff: number, { observed }: Signals): Example[] {
  const days = Array.from({ length: MOST_DAYS + 1 }, (_, age) => age);
  const usable = (origin: number): boolean =>
    origin >= WARM_UP_HOURS && origin < cutoff && observed[origin]! >= 0;
  const examples: Example[] = [];
  for (let around = 0; around <= MOST_HOURS_AROUND && examples.length < ENOUGH_EXAMPLES; around++) {
    for (const age of days) {
      const weight = 0.5 ** (age / HALF_LIFE_DAYS) * (1 + SEASON * Math.cos((2 * Math.PI * age) / 365));
      const fold = Math.floor(age / DAYS_PER_BLOCK) % FOLDS;
      for (const shift of around === 0 ? [0] : [-around, around])
        if (usable(cutoff - 24 * age + shift))
          examples.push({ origin: cutoff - 24 * age + shift, weight, fold });
    }
  }
  return examples.sort((a, b) => a.fold - b.fold);
}

/** One regression for each horizon, on the hours up to `cutoff` and for forecasts from its time of day. */
export class Fit {
  readonly examples: readonly Example[];
  private readonly foldStarts: number[];
  private readonly ridge: number;
  private readonly tables = new Map<number, Table>();
  private readonly fits: HorizonFit[] = [];

  constructor(
    private readonly signals: Signals,
    private readonly firstHour: number,
    readonly cutoff: number,
  ) {
    const examples = (this.examples = examplesUpTo(cutoff, signals));
    this.foldStarts = Array.from(
      { length: FOLDS + 1 },
      (_, fold) => examples.filter((each) => each.fold < fold).length,
    );
    const days = new Set(examples.map(({ origin }) => Math.round((cutoff - origin) / 24))).size;
    this.ridge = RIDGE + (RIDGE_PER_DAY * 30) / Math.max(1, days) ** 2;
  }

  /** Of the square root of the intensity. */
  predict(origin: number, horizon: number): number {
    const row = new Float64Array(FEATURES);
    return this.describe(origin, horizon, row) + explained(row, 0, this.of(horizon).coefficients);
  }

  of(horizon: number): HorizonFit {
    while (this.fits.length < horizon) this.fits.push(this.fitHorizon(this.fits.length + 1));
    return this.fits[horizon - 1]!;
  }

  private describe(origin: number, horizon: number, row: Float64Array): number {
    // 1970 began on a Thursday.
    const weekday = (Math.floor((this.firstHour + origin + horizon) / 24) + 3) % 7;
    return describe(this.signals, origin, horizon, weekday, row);
  }

  private outcome(origin: number, horizon: number): number {
    return origin + horizon <= this.cutoff ? this.signals.observed[origin + horizon]! : NaN;
  }

  /** Nearby horizons are much alike, the more so the further out, and so share their examples. */
  private fitHorizon(horizon: number): HorizonFit {
    const all = new Float64Array(WIDTH * WIDTH);
    const folds = Array.from({ length: FOLDS }, () => all.slice());
    for (let other = Math.max(1, horizon - POOLED_HORIZONS); other <= horizon + POOLED_HORIZONS; other++) {
      const likeness = Math.exp(-Math.abs(Math.log((horizon + 2) / (other + 2))) / POOLING);
      this.tableOf(other).products.forEach((products, fold) => addTo(folds[fold]!, products, likeness));
    }
    for (const products of folds) addTo(all, products, 1);
    const without = folds.map((_, fold) => {
      const rest = new Float64Array(WIDTH * WIDTH);
      folds.forEach((products, other) => other !== fold && addTo(rest, products, 1));
      return solve(rest, WIDTH, this.ridge);
    });
    const { rows } = this.tableOf(horizon);
    const errors = new Float64Array(this.examples.length);
    for (let index = 0; index < errors.length; index++) {
      const { origin, fold } = this.examples[index]!;
      const error = rows[index * WIDTH + FEATURES]! - explained(rows, index * WIDTH, without[fold]!);
      errors[index] = this.outcome(origin, horizon) >= 0 ? error / this.signals.volatility[origin]! : NaN;
    }
    this.tables.delete(horizon - POOLED_HORIZONS);
    return { coefficients: solve(all, WIDTH, this.ridge), errors };
  }

  private tableOf(horizon: number): Table {
    let table = this.tables.get(horizon);
    if (!table) this.tables.set(horizon, (table = this.makeTable(horizon)));
    return table;
  }

  private makeTable(horizon: number): Table {
    const { examples } = this;
    const rows = new Float64Array(examples.length * WIDTH);
    const weights = new Float64Array(examples.length);
    const row = new Float64Array(WIDTH);
    for (let index = 0; index < examples.length; index++) {
      const { origin, weight } = examples[index]!;
      const outcome = this.outcome(origin, horizon);
      if (Number.isNaN(outcome)) continue;
      row[FEATURES] = outcome - this.describe(origin, horizon, row);
      rows.set(row, index * WIDTH);
      weights[index] = weight;
    }
    let robust = huberWeights(rows, weights, new Float64Array(0));

    robust = huberWeights(
      rows,
      weights,
      solve(productsOf(rows, WIDTH, robust, 0, examples.length), WIDTH, this.ridge),
    );
    const products = this.foldStarts
      .slice(1)
      .map((until, fold) => productsOf(rows, WIDTH, robust, this.foldStarts[fold]!, until));
    return { rows, products };
  }
}

function huberWeights(rows: Float64Array, weights: Float64Array, coefficients: Float64Array): Float64Array {
  const sizes = new Float64Array(weights.length);
  let [sum, total] = [0, 0];
  for (let index = 0; index < weights.length; index++) {
    sizes[index] = Math.abs(rows[index * WIDTH + FEATURES]! - explained(rows, index * WIDTH, coefficients));
    sum += weights[index]! * sizes[index]!;
    total += weights[index]!;
  }
  const limit = (HUBER * sum) / total;
  for (let index = 0; index < weights.length; index++)
    sizes[index] = weights[index]! * (sizes[index]! > limit ? limit / sizes[index]! : 1);
  return sizes;
}
