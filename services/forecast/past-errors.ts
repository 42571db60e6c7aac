import { WARM_UP_HOURS } from './features.js';
import type { Fit, Stretch } from './fit.js';
import { between, countValues, type History, RECENT_DAYS } from './history.js';
import { signalsOf, WEEK } from './signals.js';

/** Fewer past errors than this say too little about the next. */
export const LEAST_ERRORS = 9;
/** For an hour of the day that is nearly always missing: twice the typical change over a day. */
const UNTESTED_BAND = [-2, 2] as const;
/** Enough of a history for its profiles to settle. */
const STRETCH_HOURS = 8 * WEEK;

export type ErrorsAt = (horizon: number) => Float64Array;

/** Of sorted values. One more value falls below it with this probability, also when there are few. */
function quantile(sorted: Float64Array, probability: number): number {
  const place = Math.min(sorted.length - 1, Math.max(0, probability * (sorted.length + 1) - 1));
  const below = sorted[Math.floor(place)]!;
  return below + (place % 1) * (sorted[Math.ceil(place)]! - below);
}

/** Eight in ten of the errors lie between these. */
export function bandOf(errors: Float64Array): readonly [number, number] {
  const sorted = errors.filter((error) => !Number.isNaN(error)).sort();
  return sorted.length < LEAST_ERRORS ? UNTESTED_BAND : [quantile(sorted, 0.1), quantile(sorted, 0.9)];
}

/** Fewer missing hours hardly change the errors. */
function hasGaps({ intensity }: History): boolean {
  const missingOfLast = (hours: number): number => hours - countValues(intensity.subarray(-hours));
  return missingOfLast(48) >= 4 || missingOfLast(2 * WEEK) >= 24;
}

/** The weeks up to `origin`, with the gaps that the newest weeks have. Undefined if too little is left. */
function withSameGaps(known: History, origin: number): Stretch | undefined {
  const first = Math.max(0, origin + 1 - STRETCH_HOURS);
  const intensity = known.intensity.slice(first, origin + 1);
  for (let back = 1; back <= Math.min(intensity.length, RECENT_DAYS * 24); back++)
    if (Number.isNaN(known.intensity[known.intensity.length - back]))
      intensity[intensity.length - back] = NaN;
  const left = between({ ...known, firstHour: first, intensity }, -Infinity, Infinity);
  if (left.intensity.length <= WARM_UP_HOURS) return undefined;
  return { first: left.firstHour, signals: signalsOf(left.intensity) };
}

/**
 * For a horizon, the errors of the fit's tested days, in units of the volatility. After a gap, each of those days is
 * forecast again with the same gap, so the errors grow by what such a gap costs in this zone.
 */
export function pastErrors(fit: Fit, known: History, withoutGaps: ErrorsAt): ErrorsAt {
  if (!hasGaps(known)) return withoutGaps;
  const origins = fit.testedOrigins;
  const stretches = origins.map((origin) => withSameGaps(known, origin));
  const kept: Float64Array[] = [];
  return (horizon) =>
    (kept[horizon] ??= withoutGaps(horizon).map((error, index) => {
      const [origin, stretch] = [origins[index]!, stretches[index]];
      if (!stretch) return NaN;
      const cost = fit.predict(origin, horizon) - fit.predict(origin, horizon, stretch);
      return (error * fit.signals.volatility[origin]! + cost) / stretch.signals.volatility.at(-1)!;
    }));
}
