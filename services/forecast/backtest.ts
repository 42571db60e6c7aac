import { HOUR_MS } from '../base/durations.js';
import { advise } from './advice.js';
import { sameHourBefore } from './features.js';
import { Forecast, type ForecastHour } from './forecast.js';
import { Forecaster } from './forecaster.js';
import { type History, hourOf, type Obstacle } from './history.js';
import { inOnePiece, meanOf, startsBetween } from './plans.js';

export const BACKTEST_LOAD_HOURS = 3;

const percent = (part: number, whole: number): number | null => (whole > 1e-6 ? (100 * part) / whole : null);

/** The errors over a range of horizons, of which 1 is the hour that a forecast starts in. */
class Score {
  private hours = 0;
  private error = 0;
  private yesterdayError = 0;
  private inBand = 0;
  private relativeError = 0;
  private aboveZero = 0;
  private saved = 0;
  private possible = 0;

  constructor(
    readonly first: number,
    readonly last: number,
  ) {}

  addHour({ carbon_intensity: expected, low, high }: ForecastHour, actual: number, yesterday: number): void {
    if (Number.isNaN(actual + yesterday)) return;
    this.hours++;
    this.error += Math.abs(expected - actual);
    this.yesterdayError += Math.abs(yesterday - actual);
    if (actual >= low && actual <= high) this.inBand++;
    if (actual === 0) return;
    this.aboveZero++;
    this.relativeError += Math.abs(expected - actual) / actual;
  }

  /** Follows the advice for a load that must end with the last horizon. */
  addLoad(forecast: Forecast, actual: readonly number[]): void {
    const { at } = forecast;
    const deadline = (hourOf(at) + this.last) * HOUR_MS;
    const meanFrom = (start: number): number => meanOf(actual, at, inOnePiece(start, BACKTEST_LOAD_HOURS));
    const means = startsBetween(at, deadline, BACKTEST_LOAD_HOURS).map(meanFrom);
    if (means.length === 0 || means.some(Number.isNaN)) return;
    const { plan } = advise(forecast, { hours: BACKTEST_LOAD_HOURS, earliest: at, deadline });
    this.saved += meanFrom(at) - meanOf(actual, at, plan);
    this.possible += meanFrom(at) - Math.min(...means);
  }

  get row() {
    const { first, last, hours, error, yesterdayError } = this;
    return {
      horizon: first === last ? String(first) : `${first}-${last}`,
      hours,
      mae: hours > 0 ? error / hours : null,
      yesterday_mae: hours > 0 ? yesterdayError / hours : null,
      mae_ratio: yesterdayError > 0 ? error / yesterdayError : null,
      mape_pct: percent(this.relativeError, this.aboveZero),
      coverage_pct: percent(this.inBand, hours),
      saving_share_pct: percent(this.saved, this.possible),
    };
  }
}

/** Scores the forecast from each of these times against what came: a row for each horizon, and one for each day of them. */
export function replay(history: History, times: readonly number[], hours: number) {
  const forecaster = new Forecaster(history);
  const valueAt = (hour: number): number => history.intensity[hour - history.firstHour] ?? NaN;
  const horizons = Array.from({ length: hours }, (_, step) => new Score(step + 1, step + 1));
  const days = Array.from(
    { length: Math.ceil(hours / 24) },
    (_, day) => new Score(24 * day + 1, Math.min(hours, 24 * day + 24)),
  );
  const replayed: number[] = [];
  const obstacles: Obstacle[] = [];
  let usedOperators = false;
  for (const at of times) {
    const actual = horizons.map((_, step) => valueAt(hourOf(at) + step));
    if (actual.every(Number.isNaN)) continue;
    const forecast = forecaster.from(at);
    if (!(forecast instanceof Forecast)) {
      obstacles.push(forecast);
      continue;
    }
    replayed.push(at);
    forecast.hours(hours).forEach((hour, step) => {
      const yesterday = valueAt(sameHourBefore(hourOf(at) - 1, step + 1));
      for (const score of [horizons[step]!, days[Math.floor(step / 24)]!])
        score.addHour(hour, actual[step]!, yesterday);
    });
    for (const day of days) day.addLoad(forecast, actual);
    usedOperators ||= forecast.usedOperators;
  }
  const scores = [...horizons, ...days.filter(({ first, last }) => last > first)];
  return { rows: scores.map(({ row }) => row), replayed, obstacles, usedOperators };
}
