import { HOUR_MS } from '../base/durations.js';
import { counted, share } from '../base/words.js';
import type { Shift } from './correction.js';
import type { Fit } from './fit.js';
import { type History, hourOf, newestOf, RECENT_DAYS } from './history.js';
import { bandOf, type ErrorsAt, pastErrors } from './past-errors.js';

export interface ForecastHour {
  /** In epoch milliseconds. */
  datetime: number;
  carbon_intensity: number;
  low: number;
  high: number;
}

/** No figure is above this many times the highest known hour. */
const MOST_OVER_PEAK = 2;
const SHORT_DAYS = 90;

/** The hours from `at` on. Step 0 is the hour that holds `at`. */
export class Forecast {
  /** The start of the newest known hour. */
  readonly newest: number;
  private readonly origin: number;
  private readonly firstHorizon: number;
  private readonly volatility: number;
  private readonly ceiling: number;
  private readonly errorsAt: ErrorsAt;
  /** By horizon, of the hours asked for so far. */
  private readonly shifts = new Map<number, Shift | undefined>();

  constructor(
    private readonly fit: Fit,
    readonly known: History,
    readonly at: number,
    /** Which recent hours were set aside and why, as sentences without their full stop. */
    readonly setAside: readonly string[],
    private readonly correct?: (horizon: number) => Shift | undefined,
  ) {
    this.newest = newestOf(known);
    this.origin = known.intensity.length - 1;
    this.firstHorizon = hourOf(at) - hourOf(this.newest);
    this.volatility = fit.signals.volatility[this.origin]!;
    this.ceiling = MOST_OVER_PEAK * fit.signals.peak[this.origin]! ** 2;
    this.errorsAt = pastErrors(fit, known, (horizon) => (this.shiftAt(horizon) ?? fit.of(horizon)).errors);
  }

  /** Whether the operators' forecasts changed any of the hours asked for so far. */
  get usedOperators(): boolean {
    return [...this.shifts.values()].some(Boolean);
  }

  /** What its history leaves in doubt, as sentences. The last four weeks matter most. */
  get doubts(): string[] {
    const { days } = this.fit;
    const recent = this.known.intensity.subarray(-RECENT_DAYS * 24);
    const missing = recent.filter(Number.isNaN).length;
    return [
      days < SHORT_DAYS && `The fit has only ${counted(days, 'day')}. It is better with a year or more.`,
      missing > recent.length / 4 && `Of the last four weeks, ${share(missing, recent.length)} is missing.`,
      ...this.setAside.map((hours) => `${hours}.`),
    ].filter((doubt) => doubt !== false);
  }

  hours(count: number): ForecastHour[] {
    return Array.from({ length: count }, (_, step) => {
      const root = this.root(step);
      const [below, above] = bandOf(this.errorsAt(this.firstHorizon + step));
      return {
        datetime: (hourOf(this.at) + step) * HOUR_MS,
        carbon_intensity: this.intensityOf(root),
        low: this.intensityOf(root + Math.min(0, below) * this.volatility),
        high: this.intensityOf(root + Math.max(0, above) * this.volatility),
      };
    });
  }

  expected(step: number): number {
    return this.intensityOf(this.root(step));
  }

  /** What the hour would be if each past error came again. An index is the same past forecast at every step. */
  scenarios(step: number): Float64Array {
    const root = this.root(step);
    return this.errorsAt(this.firstHorizon + step).map((error) =>
      this.intensityOf(root + error * this.volatility),
    );
  }

  /** To two decimals, so that rounding errors never make one hour of a flat grid the best. */
  private intensityOf(root: number): number {
    return Math.round(Math.min(this.ceiling, Math.max(0, root) ** 2) * 100) / 100;
  }

  private root(step: number): number {
    const horizon = this.firstHorizon + step;
    return this.fit.predict(this.origin, horizon) + (this.shiftAt(horizon)?.by ?? 0);
  }

  private shiftAt(horizon: number): Shift | undefined {
    if (!this.shifts.has(horizon)) this.shifts.set(horizon, this.correct?.(horizon));
    return this.shifts.get(horizon);
  }
}
