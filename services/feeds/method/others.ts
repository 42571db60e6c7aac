// The Netherlands reports only the solar and wind farms on its main grid by name. The rest, which is nearly all of its
// solar, comes as "Others", with small gas plants. That rest follows the same weather, so a fit can take it apart.

import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import { LARGE_SHARE } from './absences.js';
import { median } from './hours.js';
import type { Mix } from './mix.js';

const DAYS_BEFORE = 14;
/** The named solar is a fortieth of the whole, so its faults are too small for the balance, and large in the fit. */
const TRIMS = 3;
const MOST_TIMES_USUAL_MISS = 8;
/** An hour that misses the fit by this share of all generation does not follow the named series. */
const MOST_MISS = 0.45;

type Point = readonly [solar: number, wind: number, others: number];
type Fit = [solar: number, wind: number, constant: number];

const missOf = ([solar, wind, others]: Point, fit: Fit): number =>
  Math.abs(others - fit[0] * solar - fit[1] * wind - fit[2]);

/** Least squares, with neither slope below 0. Without any sun, the slope of solar is NaN. */
function fitOf(points: readonly Point[]): Fit {
  const means = [0, 1, 2].map((at) => points.reduce((sum, point) => sum + point[at]!, 0) / points.length);
  const moment = (a: number, b: number): number =>
    points.reduce((sum, point) => sum + (point[a]! - means[a]!) * (point[b]! - means[b]!), 0);
  const [ss, ww, sw, so, wo] = [moment(0, 0), moment(1, 1), moment(0, 1), moment(0, 2), moment(1, 2)];
  const determinant = ss * ww - sw * sw;
  let [solar, wind] = [(so * ww - wo * sw) / determinant, (wo * ss - so * sw) / determinant];
  if (!(determinant > 1e-9 * ss * ww && solar >= 0 && wind >= 0))
    [solar, wind] = solar < 0 || so <= 0 ? [ss > 0 ? 0 : NaN, Math.max(0, wo / ww) || 0] : [so / ss, 0];
  return [solar, wind, means[2]! - solar * means[0]! - wind * means[1]!];
}

/** The fit without the points that lie far from it. */
function trimmedFit(points: readonly Point[]): Fit {
  let fit = fitOf(points);
  for (let trim = 0; trim < TRIMS && !Number.isNaN(fit[0]); trim++) {
    const misses = Float64Array.from(points, (point) => missOf(point, fit));
    const most = MOST_TIMES_USUAL_MISS * Math.max(1, median(misses.slice()));
    fit = fitOf(points.filter((_, at) => misses[at]! <= most));
  }
  return fit;
}

/** Moves the unknown fuels to solar, wind and gas, by a fit over each UTC day and the two weeks before it. */
export function splitOthers(mix: Mix): void {
  const { hours, fuels } = mix;
  const [solar, wind, others] = (['solar', 'wind', 'unknown'] as const).map((fuel) => fuels.get(fuel));
  if (!solar || !others) return;
  const points = Array.from(others, (mw, hour): Point => [solar[hour]!, wind ? wind[hour]! : 0, mw]);
  const isKnown = (point: Point): boolean => !point.some(Number.isNaN);
  const parts = { solar: hours.blanks(), wind: hours.blanks(), gas: hours.blanks() };
  const total = mix.total();
  for (let day = -(hours.first % DAY_MS) / HOUR_MS; day < hours.length; day += 24) {
    // No noon is wholly dark, so on such a day no 0 is believed while the sun may be up.
    for (let hour = day + 4; hour < day + 20 && solar[day + 11] === 0; hour++)
      if (solar[hour] === 0) points[hour] = [NaN, NaN, NaN];
    const fit = trimmedFit(points.slice(Math.max(0, day - 24 * DAYS_BEFORE), day + 24).filter(isKnown));
    for (let hour = Math.max(0, day); hour < Math.min(day + 24, hours.length); hour++) {
      const [sun, breeze, mw] = points[hour]!;
      if (!(missOf(points[hour]!, fit) <= MOST_MISS * total[hour]!)) continue;
      const fitted = fit[0] * sun + fit[1] * breeze;
      const scale = fitted > mw ? mw / fitted : 1;
      parts.solar[hour] = fit[0] * sun * scale;
      parts.wind[hour] = fit[1] * breeze * scale;
      parts.gas[hour] = Math.max(0, mw - fitted);
      others[hour] = NaN;
    }
  }
  for (const fuel of ['solar', 'wind', 'gas'] as const) mix.add(fuel, parts[fuel]);
  others.forEach((mw, hour) => {
    if (mw > LARGE_SHARE * total[hour]!)
      mix.blank(hour, 'left blank, as "Others" does not follow solar and wind, and cannot be split');
  });
}
