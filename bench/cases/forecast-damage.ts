import { Forecast } from '../../services/forecast/forecast.js';
import { Forecaster } from '../../services/forecast/forecaster.js';
import { type History, hourOf } from '../../services/forecast/history.js';
import { HOUR_MS } from '../../services/base/durations.js';

const TRIALS = 100;
const HOURS = 24;
const YEAR_HOURS = 365 * 24;

/** A whole number from `least` to `most`. */
type Draw = (least: number, most: number) => number;
/** Spoils the hours before the time of asking. */
type Damage = (past: Float64Array, draw: Draw) => void;

function gap(past: Float64Array, draw: Draw): void {
  const end = past.length - (draw(0, 1) ? draw(1, 3) : draw(4, 48));
  past.fill(NaN, end - draw(6, 21 * 24), end);
}

/** Half of the feeds are still stuck, but not for so long that the forecast refuses. */
function stuck(past: Float64Array, draw: Draw): void {
  const hasResumed = draw(0, 1) === 1;
  const end = past.length - (hasResumed ? draw(1, 48) : 0);
  const first = end - draw(6, hasResumed ? 7 * 24 : 40);
  past.fill(past[first]!, first, end);
}

/** The newest hour spikes to 1,500 g/kWh, or dips to at most 30% of its value. */
function badHour(past: Float64Array, draw: Draw): void {
  past[past.length - 1] = draw(0, 1) ? 1500 : (past.at(-1)! * draw(0, 30)) / 100;
}

/** The same numbers for the same seed. */
const drawing =
  (seed: number): Draw =>
  (least, most) =>
    least + ((seed = (seed * 48_271) % 2_147_483_647) % (most - least + 1));

/** Forecasts from damaged hours at random times of a year, scored against the true ones. */
export function backtestDamaged(history: History, year: number, seed: number) {
  const { firstHour, intensity } = history;
  const draw = drawing(seed);
  const ends = Array.from(
    { length: TRIALS },
    () => hourOf(Date.UTC(year, 0)) - firstHour + draw(0, YEAR_HOURS - HOURS),
  );
  const score = (damage?: Damage) => {
    let [error, inBand] = [0, 0];
    for (const end of ends) {
      const past = intensity.slice(0, end);
      damage?.(past, draw);
      const forecast = new Forecaster({ ...history, intensity: past }).from((firstHour + end) * HOUR_MS);
      if (!(forecast instanceof Forecast)) {
        // A refusal must not improve a figure.
        error = Infinity;
        continue;
      }
      forecast.hours(HOURS).forEach(({ carbon_intensity, low, high }, step) => {
        const actual = intensity[end + step]!;
        error += Math.abs(carbon_intensity - actual);
        if (low <= actual && actual <= high) inBand++;
      });
    }
    return { error, coverage: (100 * inBand) / (TRIALS * HOURS) };
  };
  const afterBadHour = score(badHour);
  return {
    gap_coverage_pct: score(gap).coverage,
    stuck_coverage_pct: score(stuck).coverage,
    bad_hour_coverage_pct: afterBadHour.coverage,
    bad_hour_ratio: afterBadHour.error / score().error,
  };
}
