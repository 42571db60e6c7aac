// The Netherlands reports only the solar and wind farms on its main grid by name. The rest, which is nearly all of its
// solar, comes as "Others", with small gas plants. That rest follows the same weather, so a fit can take it apart.

import { DAY_MS, HOUR_MS } from '../runtime/durations.js';
import { LARGE_SHARE } from './absences.js';
import type { Mix } from './mix.js';

const DAYS_BEFORE = 14;

/** Least squares with a constant, and neither slope below 0. */
function slopesOf(
  points: readonly (readonly [solar: number, wind: number, others: number])[],
): [number, number] {
  const means = [0, 1, 2].map((at) => points.reduce((sum, point) => sum + point[at]!, 0) / points.length);
  const moment = (a: number, b: number): number =>
    points.reduce((sum, point) => sum + (point[a]! - means[a]!) * (point[b]! - means[b]!), 0);
  const [ss, ww, sw, so, wo] = [moment(0, 0), moment(1, 1), moment(0, 1), moment(0, 2), moment(1, 2)];
  const determinant = ss * ww - sw * sw;
  const [solar, wind] = [(so * ww - wo * sw) / determinant, (wo * ss - so * sw) / determinant];
  if (determinant > 1e-9 * ss * ww && solar >= 0 && wind >= 0) return [solar, wind];
  return solar < 0 || so <= 0 ? [ss > 0 ? 0 : NaN, Math.max(0, wo / ww) || 0] : [so / ss, 0];
}

/** Moves the unknown fuels to solar, wind and gas, by a fit over each UTC day and the two weeks before it. */
export function splitOthers(mix: Mix): void {
  const { hours, fuels } = mix;
  const [solar, wind, others] = (['solar', 'wind', 'unknown'] as const).map((fuel) => fuels.get(fuel));
  if (!solar || !others) return;
  const points = Array.from(others, (mw, hour) => [solar[hour]!, wind ? wind[hour]! : 0, mw] as const);
  const isKnown = (point: readonly number[]): boolean => !point.some(Number.isNaN);
  const parts = { solar: hours.blanks(), wind: hours.blanks(), gas: hours.blanks() };
  const total = mix.total();
  for (let day = -(hours.first % DAY_MS) / HOUR_MS; day < hours.length; day += 24) {
    const slopes = slopesOf(points.slice(Math.max(0, day - 24 * DAYS_BEFORE), day + 24).filter(isKnown));
    for (let hour = Math.max(0, day); hour < Math.min(day + 24, hours.length); hour++) {
      const [sun, breeze, mw] = points[hour]!;
      const fitted = slopes[0] * sun + slopes[1] * breeze;
      if (Number.isNaN(fitted + mw)) continue;
      const scale = fitted > mw ? mw / fitted : 1;
      parts.solar[hour] = slopes[0] * sun * scale;
      parts.wind[hour] = slopes[1] * breeze * scale;
      parts.gas[hour] = Math.max(0, mw - fitted);
      others[hour] = NaN;
    }
  }
  for (const fuel of ['solar', 'wind', 'gas'] as const) mix.add(fuel, parts[fuel]);
  others.forEach((mw, hour) => {
    if (mw > LARGE_SHARE * total[hour]!)
      mix.blank(hour, 'left blank, as "Others" cannot be split without solar and wind');
  });
}
