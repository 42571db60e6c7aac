import { publishedUntil } from '../lake/day-ahead.js';
import { Correction } from './correction.js';
import { screen } from './damage/screen.js';
import { Fit } from './fit.js';
import { Forecast } from './forecast.js';
import {
  between,
  countValues,
  type History,
  historyStart,
  hourOf,
  type Obstacle,
  obstacleTo,
  startsWith,
} from './history.js';
import { type Signals, signalsOf } from './signals.js';
import { type Source, sourcesOf } from './weather.js';

const DAYS_BETWEEN_FITS = [14, 7, 2];
/** A fit leaves out at most one day in this many, so a short history is fitted every day. */
const DAYS_PER_DAY_LEFT_OUT = 30;

interface Work {
  usable: History;
  signals?: Signals;
  fit?: Fit;
  sources?: Source[];
  correction?: Correction;
}

/** The index of the last hour to fit on, where so many hours have a value. */
function cutoffOf({ firstHour, intensity }: History, values: number): number {
  const origin = intensity.length - 1;
  const every = DAYS_BETWEEN_FITS.find((days) => days <= values / 24 / DAYS_PER_DAY_LEFT_OUT) ?? 1;
  return origin - 24 * (Math.floor((firstHour + origin) / 24) % every);
}

/**
 * Forecasts one zone from any time. A fit ends on a day that the calendar fixes, so a backtest can keep it for two weeks
 * and still give exactly what a forecast on each of those days gives.
 */
export class Forecaster {
  private kept?: Work & { start: number };

  constructor(private readonly history: History) {}

  from(at: number): Forecast | Obstacle {
    const start = hourOf(historyStart(at));
    const past = between(this.history, start, hourOf(at));
    const { usable: known, setAside } = screen(past);
    const obstacle = obstacleTo(known, at);
    if (obstacle) return { ...obstacle, reason: [obstacle.reason, ...setAside].join('. ') };

    const cutoff = cutoffOf(known, countValues(known.intensity));
    if (this.kept?.start !== start) {
      const all = between(this.history, start, Infinity);
      this.kept = {
        start,
        usable: all.intensity.length > past.intensity.length ? screen(all).usable : known,
      };
    }
    // Later hours can change which are set aside. What is kept serves only where they do not.
    const kept: Work = startsWith(this.kept.usable, known) ? this.kept : { usable: known };
    kept.signals ??= signalsOf(kept.usable.intensity);
    if (kept.fit?.cutoff !== cutoff) kept.fit = new Fit(kept.signals, known.firstHour, cutoff);
    return new Forecast(kept.fit, known, at, setAside, this.correcting(kept, kept.fit, known, at));
  }

  /** The shift of each horizon by the operators' forecasts that had been published at `at`. */
  private correcting(kept: Work, fit: Fit, known: History, at: number) {
    const { dayAhead, zone } = this.history;
    if (!dayAhead) return undefined;
    const origin = known.intensity.length - 1;
    const sources = (kept.sources ??= sourcesOf(kept.usable, dayAhead));
    const values = sources.map(({ output }) => countValues(output.subarray(0, origin + 1)));
    const cutoff = Math.max(fit.cutoff, cutoffOf(known, Math.max(...values)));
    if (kept.correction?.fit !== fit || kept.correction.cutoff !== cutoff)
      kept.correction = new Correction(fit, sources, cutoff);
    const { correction } = kept;
    const reach = publishedUntil(at, zone).forecasts - 1 - (known.firstHour + origin);
    return (horizon: number) => correction.shift(origin, horizon, reach);
  }
}
