import type { Batch } from '../../base/columns/batch.js';
import { isoTime } from '../../base/columns/cell-text.js';
import { numbersOf } from '../../base/columns/reshape.js';
import { HOUR_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { counted, groupDigits } from '../../base/words.js';
import { rangeOf } from '../../table/steps.js';

/** The dirtiest grids average about 1,100 g/kWh, and one that burned nothing but the worst lignite would reach this. */
const HIGHEST_MEAN = 1600;
/** Fewer rows may be one bad spell of a small grid. */
const LEAST_ROWS = 6;

/** A measurement that has not been made yet would pass for the zone's newest. An hour is allowed for a slow clock. */
export function refuseFuture(rows: Batch, intensityAt: (row: number) => number): void {
  const [times, estimated] = [numbersOf(rows, 'datetime'), numbersOf(rows, 'estimated')];
  const latest = Date.now() + HOUR_MS;
  const first = times.findIndex(
    (time, row) => time > latest && estimated[row] !== 1 && intensityAt(row) >= 0,
  );
  if (first < 0) return;
  throw new GridlakeError(
    `it has a measured intensity for ${isoTime(times[first]!)}, which is in the future`,
    {
      line: numbersOf(rows, 'line')[first],
      fix: 'check the date, its time zone and this machine\'s clock. A forecast needs true in a column "Data estimated"',
    },
  );
}

/** Blanks what stands for "no figure": nines far above all else, and zeros where only the forecast is out yet. */
export function blankPlaceholders(
  values: Float64Array,
  hasForecasts: boolean,
  lines: Float64Array,
  notices: string[],
): void {
  const isNines = (value: number) => value >= 999 && /^9+(\.9+)?$/.test(String(value));
  const { most } = rangeOf(values.filter((value) => value > 0 && !isNines(value)));
  const end = values.findLastIndex((value) => value > 0) + 1;
  const isUnfilled = hasForecasts && end >= LEAST_ROWS && values.indexOf(0) >= end;
  const rows = [...values.keys()].filter((row) =>
    values[row] === 0 ? isUnfilled : most > 0 && values[row]! > 2 * most && isNines(values[row]!),
  );
  if (rows.length === 0) return;
  notices.push(
    `${counted(rows.length, 'value')} left blank as placeholders, such as ${values[rows[0]!]} on line ${lines[rows[0]!]}`,
  );
  for (const row of rows) values[row] = NaN;
}

export function refuseImpossibleMean(rows: Batch, intensityAt: (row: number) => number): void {
  const lines = numbersOf(rows, 'line');
  const values = lines.map((_, row) => intensityAt(row)).filter((value) => value >= 0);
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  if (values.length < LEAST_ROWS || mean <= HIGHEST_MEAN) return;
  throw new GridlakeError(
    `its intensities would average ${groupDigits(Math.round(mean))} g/kWh, and no grid averages over ${groupDigits(HIGHEST_MEAN)}`,
    {
      line: lines.find((_, row) => intensityAt(row) > HIGHEST_MEAN),
      fix: 'check the column and its unit. Emissions, such as tonnes an hour, are no intensity',
    },
  );
}
