import { type Example, examplesBefore, foldEndsOf } from './examples.js';
import { describe, FEATURES } from './features.js';
import {
  largestOf,
  productsOf,
  residual,
  robustWeights,
  solve,
  sumOf,
  withinReach,
} from './least-squares.js';
import type { Signals } from './signals.js';

const WIDTH = FEATURES + 1;
const LEAST_RIDGE = 0.003;
/** With this many days, the ridge is as strong as the data. It fades with the square of the days. */
const DAYS_OF_DOUBT = 21;
/** A horizon shares the examples of this many on each side, the more so the further out it is. */
const NEIGHBOURS = 2;
const LIKENESS = 0.06;
/** The errors are those of the latest days, since a grid and its data change. */
const TESTED_DAYS = 120;

/** The examples of one horizon, and their products for each fold. */
interface Table {
  rows: Float64Array;
  products: Float64Array[];
}

/** Errors are in units of the volatility at their origin. */
export interface HorizonFit {
  coefficients: Float64Array;
  /** Each feature's largest size in the examples. */
  largest: Float64Array;
  /** Of each tested example, by a fit without its fold. NaN if its outcome is unknown. */
  errors: Float64Array;
}

/** The signals of a part of the history, which begins at this index of it. */
export interface Stretch {
  first: number;
  signals: Signals;
}

/**
 * One regression for each horizon, on the hours up to `cutoff` and for forecasts from its time of day. They are made in
 * order and as far as asked, so that a longer forecast starts with the shorter one.
 */
export class Fit {
  readonly days: number;
  private readonly examples: readonly Example[];
  private readonly foldEnds: number[];
  private readonly tested: number[];
  private readonly ridge: number;
  private readonly fits: HorizonFit[] = [];
  private readonly tables = new Map<number, Table>();
  /** For `predict`, which after a gap is called thousands of times. */
  private readonly row = new Float64Array(FEATURES);
  private lastCoefficients: Float64Array = new Float64Array(FEATURES);

  constructor(
    readonly signals: Signals,
    private readonly firstHour: number,
    readonly cutoff: number,
  ) {
    const examples = (this.examples = examplesBefore(cutoff, signals));
    const ages = [...new Set(examples.map(({ age }) => age))].sort((a, b) => a - b);
    this.days = ages.length;
    this.foldEnds = foldEndsOf(examples);
    this.tested = [...examples.keys()].filter(
      (index) => examples[index]!.age < (ages[TESTED_DAYS] ?? Infinity),
    );
    this.ridge = LEAST_RIDGE + (DAYS_OF_DOUBT / Math.max(1, this.days)) ** 2;
  }

  /** In the order of the errors. */
  get testedOrigins(): number[] {
    return this.tested.map((index) => this.examples[index]!.origin);
  }

  /** The square root of the intensity. */
  predict(origin: number, horizon: number, stretch?: Stretch): number {
    const { row } = this;
    const plain = this.describe(origin, horizon, row, stretch);
    const { coefficients, largest } = this.of(horizon);
    return plain + withinReach(row, coefficients, largest);
  }

  of(horizon: number): HorizonFit {
    while (this.fits.length < horizon) this.fits.push(this.fitHorizon(this.fits.length + 1));
    return this.fits[horizon - 1]!;
  }

  private describe(origin: number, horizon: number, row: Float64Array, stretch?: Stretch): number {
    // 1970 began on a Thursday.
    const weekday = (Math.floor((this.firstHour + origin + horizon) / 24) + 3) % 7;
    return describe(stretch?.signals ?? this.signals, origin - (stretch?.first ?? 0), horizon, weekday, row);
  }

  private outcome(origin: number, horizon: number): number {
    return origin + horizon <= this.cutoff ? this.signals.observed[origin + horizon]! : NaN;
  }

  private fitHorizon(horizon: number): HorizonFit {
    const { tables, ridge } = this;
    tables.delete(horizon - NEIGHBOURS - 1);
    for (let other = horizon; other <= horizon + NEIGHBOURS; other++)
      if (!tables.has(other)) tables.set(other, this.makeTable(other));
    const likeness = [...tables.keys()].map((other) =>
      Math.exp(-Math.abs(Math.log((horizon + 2) / (other + 2))) / LIKENESS),
    );
    const folds = this.foldEnds.map((_, fold) =>
      sumOf(
        [...tables.values()].map(({ products }) => products[fold]!),
        likeness,
      ),
    );
    const without = folds.map((_, fold) => solve(sumOf(folds.toSpliced(fold, 1)), WIDTH, ridge));
    const { rows } = tables.get(horizon)!;
    const errors = Float64Array.from(this.tested, (index) => {
      const { origin, fold } = this.examples[index]!;
      if (Number.isNaN(this.outcome(origin, horizon))) return NaN;
      return residual(rows, index * WIDTH, without[fold]!) / this.signals.volatility[origin]!;
    });
    return {
      coefficients: solve(sumOf(folds), WIDTH, ridge),
      largest: largestOf(rows, WIDTH),
      errors,
    };
  }

  private makeTable(horizon: number): Table {
    const { examples, foldEnds } = this;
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
    // The last horizon's coefficients are so near that one round of reweighting is enough.
    for (let rounds = horizon === 1 ? 3 : 1; ;) {
      const robust = robustWeights(rows, WIDTH, weights, this.lastCoefficients);
      const products = foldEnds.map((end, fold) =>
        productsOf(rows, WIDTH, robust, foldEnds[fold - 1] ?? 0, end),
      );
      this.lastCoefficients = solve(sumOf(products), WIDTH, this.ridge);
      if (--rounds === 0) return { rows, products };
    }
  }
}
