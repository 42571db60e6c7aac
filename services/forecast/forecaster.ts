import { HOUR_MS } from '../runtime/durations.js';
import { Fit } from './fit.js';
import { Forecast } from './forecast.js';
import { countValues, type History, hourOf, knownAt, type Obstacle, obstacleTo } from './history.js';
import { type Signals, signalsOf } from './signals.js';

const MOST_DAYS_BETWEEN_FITS = 14;
/** A fit leaves out at most one day in this many. */
const DAYS_PER_DAY_LEFT_OUT = 30;

/**
 * Forecasts one zone from any time. A fit ends on a day that the calendar fixes, so a backtest can use it for two weeks
 * and still give exactly what a forecast on each of those days gives.
 */
export class Forecaster {
  private prepared?: { firstHour: number; signals: Signals; fit?: Fit };

  constructor(private readonly history: History) {}

  from(at: number): Forecast | Obstacle {
    const known = knownAt(this.history, at);
    const obstacle = obstacleTo(known, at);
    if (obstacle) return obstacle;
    const { firstHour, intensity } = known;
    if (this.prepared?.firstHour !== firstHour) {
      const signals = signalsOf(this.history.intensity.subarray(firstHour - this.history.firstHour));
      this.prepared = { firstHour, signals };
    }
    const { signals } = this.prepared;
    const origin = intensity.length - 1;
    const affordable = Math.floor(countValues(intensity) / 24 / DAYS_PER_DAY_LEFT_OUT);
    const every = [MOST_DAYS_BETWEEN_FITS, 7, 2].find((days) => days <= affordable) ?? 1;
    const cutoff = origin - 24 * (Math.floor((firstHour + origin) / 24) % every);
    if (this.prepared.fit?.cutoff !== cutoff) this.prepared.fit = new Fit(signals, firstHour, cutoff);
    const newest = (firstHour + origin) * HOUR_MS;
    return new Forecast(this.prepared.fit, {
      at,
      newest,
      origin,
      behind: hourOf(at) - hourOf(newest) - 1,
      volatility: signals.volatility[origin]!,
    });
  }
}
