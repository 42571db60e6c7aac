import { PERSISTENCE, UsualDay } from './usual-day.js';

export const WEEK = 168;
/** Keeps a constant series from dividing by zero. */
const TINY = 1e-6;

/** An exponentially weighted mean of every `period`th value. It starts as a plain mean, so its first value has no undue weight. */
function smoothed(values: Float64Array, period: number, rate: number): Float64Array {
  const means = values.slice();
  for (let from = period, weight = 1; from < values.length; from += period) {
    weight = weight * (1 - rate) + 1;
    const until = Math.min(from + period, values.length);
    for (let hour = from; hour < until; hour++)
      means[hour] = means[hour - period]! + (values[hour]! - means[hour - period]!) / weight;
  }
  return means;
}

function movingMean(values: Float64Array, hours: number): Float64Array {
  const means = new Float64Array(values.length);
  for (let hour = 0, sum = 0; hour < values.length; hour++) {
    sum += values[hour]! - (hour < hours ? 0 : values[hour - hours]!);
    means[hour] = sum / Math.min(hour + 1, hours);
  }
  return means;
}

/** Each value less the one `lag` hours earlier in `others`. */
function less(values: Float64Array, others: Float64Array, lag = 0): Float64Array {
  const differences = new Float64Array(values.length);
  for (let hour = lag; hour < values.length; hour++) differences[hour] = values[hour]! - others[hour - lag]!;
  return differences;
}

/** The smoothed size of the differences. A missing one changes nothing, or a gap would pass for a calm. */
function typicalSize(differences: Float64Array, period: number, rate: number): Float64Array {
  const sizes = new Float64Array(differences.length);
  const weights = new Float64Array(period);
  for (let hour = 0; hour < sizes.length; hour++) {
    const size = Math.abs(differences[hour]!) + TINY;
    sizes[hour] = hour < period ? TINY : sizes[hour - period]!;
    if (Number.isNaN(size)) continue;
    const weight = (weights[hour % period] = weights[hour % period]! * (1 - rate) + 1);
    sizes[hour]! += (size - sizes[hour]!) / weight;
  }
  return sizes;
}

function runningMaximum(values: Float64Array): Float64Array {
  const maxima = values.slice();
  for (let hour = 1; hour < values.length; hour++) maxima[hour] = Math.max(maxima[hour - 1]!, values[hour]!);
  return maxima;
}

/** A missing hour gets that hour's usual value, and what is left of the departures from the usual on either side. */
function withGapsFilled(values: Float64Array): Float64Array {
  const filled = values.slice();
  const usual = new UsualDay();
  for (let hour = 0, last = 0, before = 0; hour < values.length; hour++) {
    if (Number.isNaN(values[hour])) continue;
    const after = usual.departure(hour, values[hour]!);
    for (let missing = last + 1; missing < hour; missing++) {
      const [past, next] = [PERSISTENCE ** (missing - last), PERSISTENCE ** (hour - missing)];
      // Across a short gap this is nearly a straight line.
      const departure =
        (before * past * (1 - next ** 2) + after * next * (1 - past ** 2)) / (1 - (past * next) ** 2);
      const profile = usual.at(missing);
      filled[missing] = Number.isNaN(profile) ? values[last]! : profile + departure;
    }
    usual.learn(hour, values[hour]!);
    last = hour;
    before = after;
  }
  return filled;
}

/**
 * Summaries of a history that starts and ends with a value. The entries up to a known hour depend on no later one, which
 * is what lets a backtest compute them once. They are of the square root, since errors grow with the intensity.
 */
export function signalsOf(intensity: Float64Array) {
  const observed = intensity.map(Math.sqrt);
  const value = withGapsFilled(observed);
  const usual = smoothed(value, 24, 0.07);
  const departure = less(value, usual);
  const weekly = new Float64Array(value.length + WEEK);
  // Shifted by a week, so that an hour's entry comes from earlier weeks and reaches into the future.
  weekly.set(smoothed(departure, WEEK, 0.05), WEEK);
  return {
    observed,
    value,
    peak: runningMaximum(value),
    /** Daily profiles, of about the last 4, 14 and 50 days. */
    recent: smoothed(value, 24, 0.25),
    usual,
    seasonal: smoothed(value, 24, 0.02),
    departure,
    /** What this hour of the week adds to the usual, and the mean of that over 24 hours. */
    weekly,
    weekday: movingMean(weekly, 24),
    lastHours: smoothed(value, 1, 0.25),
    lastDay: movingMean(value, 24),
    usualLevel: movingMean(usual, 24),
    /** The typical size of a departure at this hour of the day, of an hour's step, and of a change over a day. */
    spread: typicalSize(less(observed, usual), 24, 0.05),
    step: typicalSize(less(observed, value, 1), 1, 1 / WEEK),
    volatility: typicalSize(less(observed, value, 24), 1, 1 / WEEK),
  };
}

export type Signals = ReturnType<typeof signalsOf>;
