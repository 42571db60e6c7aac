import { HOUR_MS } from '../runtime/durations.js';
import type { Fit } from './fit.js';
import { hourOf } from './history.js';

export interface ForecastHour {
  /** In epoch milliseconds. */
  datetime: number;
  carbon_intensity: number;
  low: number;
  high: number;
}

interface Outset {
  at: number;
  /** The start of the newest known hour, and its index. */
  newest: number;
  origin: number;
  /** The whole hours between that one and `at`. */
  behind: number;
  volatility: number;
}

/** Publishers give no more than two decimals. */
const intensityOf = (root: number): number => Math.round(Math.max(0, root) ** 2 * 100) / 100;

/** Of sorted values. One more value falls below it with this probability, also when there are few. */
export function quantile(sorted: Float64Array, probability: number): number {
  const place = Math.min(sorted.length - 1, Math.max(0, probability * (sorted.length + 1) - 1));
  const below = sorted[Math.floor(place)]!;
  return below + (place % 1) * (sorted[Math.ceil(place)]! - below);
}

/** The hours from one time on. Step 0 is the hour that holds that time. */
export class Forecast {
  readonly at: number;
  readonly newest: number;

  constructor(
    private readonly fit: Fit,
    private readonly outset: Outset,
  ) {
    ({ at: this.at, newest: this.newest } = outset);
  }

  hours(count: number): ForecastHour[] {
    return Array.from({ length: count }, (_, step) => {
      const root = this.root(step);
      const errors = this.errors(step)
        .filter((error) => !Number.isNaN(error))
        .sort();
      const edge = (probability: number): number => quantile(errors, probability) * this.outset.volatility;
      return {
        datetime: (hourOf(this.at) + step) * HOUR_MS,
        carbon_intensity: intensityOf(root),
        low: intensityOf(root + Math.min(0, edge(0.1))),
        high: intensityOf(root + Math.max(0, edge(0.9))),
      };
    });
  }

  expected(step: number): number {
    return intensityOf(this.root(step));
  }

  /** What the hour would be if each past error came again. An index is the same past forecast at every step. */
  scenarios(step: number): Float64Array {
    const root = this.root(step);
    return this.errors(step).map((error) => intensityOf(root + error * this.outset.volatility));
  }

  private root(step: number): number {
    return this.fit.predict(this.outset.origin, this.outset.behind + step + 1);
  }

  private errors(step: number): Float64Array {
    return this.fit.of(this.outset.behind + step + 1).errors;
  }
}
