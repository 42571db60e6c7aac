import { GridlakeError } from '../../base/errors.js';
import type { NumberReader } from '../../table/numbers.js';
import { quoted } from '../../table/refusals.js';

// A column with no share above 1 holds fractions, or else is of a grid that has 1% at most. The intensities tell which.

/** In g/kWh. The best gas plants emit more, so no grid with 99% fossil power is cleaner. */
const CLEANEST_FOSSIL_GRID = 330;
/** With 1% fossil power, no grid comes near this. */
const DIRTIEST_CLEAN_GRID = 100;
const FEWEST_FOR_A_TREND = 24;

interface Point {
  share: number;
  intensity: number;
}

const meanOf = (points: readonly Point[], value: (point: Point) => number): number =>
  points.reduce((sum, point) => sum + value(point), 0) / points.length;

/** Whether the intensity falls closely with the share, and by over half from 0 to 1. One point of a percentage cannot do that. */
function fallsSteeply(points: readonly Point[]): boolean {
  if (points.length < FEWEST_FOR_A_TREND) return false;
  const share = meanOf(points, (point) => point.share);
  const intensity = meanOf(points, (point) => point.intensity);
  const covariance = meanOf(points, (point) => (point.share - share) * (point.intensity - intensity));
  const shareVariance = meanOf(points, (point) => (point.share - share) ** 2);
  const intensityVariance = meanOf(points, (point) => (point.intensity - intensity) ** 2);
  // A steady share varies only by rounding.
  if (shareVariance < 1e-12) return false;
  const correlation = covariance / Math.sqrt(shareVariance * intensityVariance);
  return correlation < -0.8 && covariance / shareVariance < -intensity / 2;
}

type Share = 'cfe' | 'fossil' | 'renewable';

const CANNOT_BE_PERCENT: Record<Share, (points: readonly Point[], meanIntensity: number) => boolean> = {
  cfe: (points, mean) => mean < CLEANEST_FOSSIL_GRID || fallsSteeply(points),
  fossil: (_, mean) => mean > DIRTIEST_CLEAN_GRID,
  // Nuclear power can make a grid clean with hardly any renewables.
  renewable: fallsSteeply,
};

/** Refuses shares that run from 0 to 1, where 0 to 100 is meant. `intensityAt` gives a row's g/kWh. */
export function refuseFractions(
  readers: Record<Share, NumberReader>,
  intensityAt: (row: number) => number,
  lines: Float64Array,
): void {
  for (const field of ['fossil', 'cfe', 'renewable'] as const) {
    const { name, values, hasUnit } = readers[field];
    if (hasUnit || values.some((share) => share > 1)) continue;
    const points = Array.from(values, (share, row) => ({ share, intensity: intensityAt(row), row })).filter(
      ({ share, intensity }) => share > 0 && intensity >= 0,
    );
    const mean = meanOf(points, ({ intensity }) => intensity);
    if (!CANNOT_BE_PERCENT[field](points, mean)) continue;
    const { share, row } = points[0]!;
    throw new GridlakeError(
      `${quoted(name)} seems to hold fractions: none is above 1, and ${share}% does not fit the intensities`,
      { line: lines[row], fix: 'multiply the column by 100. If these are percentages, write % after them' },
    );
  }
}
