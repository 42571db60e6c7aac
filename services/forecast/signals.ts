export const WEEK = 168;
/** How much of a departure from the usual is left an hour later, where nothing better is known. */
export const PERSISTENCE = 0.97;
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

function sizeOf(values: Float64Array): Float64Array {
  const sizes = new Float64Array(values.length);
  for (let hour = 0; hour < values.length; hour++) sizes[hour] = Math.abs(values[hour]!) + TINY;
  return sizes;
}

function runningMaximum(values: Float64Array): Float64Array {
  const maxima = values.slice();
  for (let hour = 1; hour < values.length; hour++) maxima[hour] = Math.max(maxima[hour - 1]!, values[hour]!);
  return maxima;
}

/** A missing hour gets that hour's usual value, and what is left of the last departure from the usual. */
function withGapsFilled(values: Float64Array): Float64Array {
  const filled = values.slice();
  const usual = new Float64Array(24).fill(NaN);
  for (let hour = 0, departure = 0; hour < values.length; hour++) {
    const value = values[hour]!;
    const profile = usual[hour % 24]!;
    if (Number.isNaN(value)) {
      departure *= PERSISTENCE;
      filled[hour] = Number.isNaN(profile) ? filled[hour - 1]! : profile + departure;
    } else {
      departure = Number.isNaN(profile) ? 0 : value - profile;
      usual[hour % 24] = value - 0.8 * departure;
    }
  }
  return filled;
}

/**
 * Summaries of a history that starts with a value. Each entry depends only on the hours up to its own, which is what
 * lets a backtest compute them once. They are of the square root, since errors grow with the intensity.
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
    spread: smoothed(sizeOf(departure), 24, 0.05),
    step: smoothed(sizeOf(less(value, value, 1)), 1, 1 / WEEK),
    volatility: smoothed(sizeOf(less(value, value, 24)), 1, 1 / WEEK),
  };
}

export type Signals = ReturnType<typeof signalsOf>;
