const FAR_FROM_ZERO = 50;
const HOURS_OF_EVIDENCE = 7 * 24;
/** More zeros than this within four weeks are believed. */
const MOST_ZEROS = 72;
const FOUR_WEEKS = 28 * 24;

/**
 * Some publishers write 0 for an outage of their data, and a few such hours spoil weeks of forecasts. So an exact 0
 * after a week in which the grid was never near it counts as missing. Each hour is judged by earlier ones alone.
 */
export function falseZeros(intensity: Float64Array): number[] {
  const dropped: number[] = [];
  for (let hour = 0, evidence = 0; hour < intensity.length; hour++) {
    const value = intensity[hour]!;
    if (
      value === 0 &&
      evidence >= HOURS_OF_EVIDENCE &&
      hour - (dropped.at(-MOST_ZEROS) ?? -Infinity) > FOUR_WEEKS
    )
      dropped.push(hour);
    else if (value >= 0) evidence = value > FAR_FROM_ZERO ? evidence + 1 : 0;
  }
  return dropped;
}
