// A reading is judged by the power that it implies, and by the other readings. It is in doubt only if both speak
// against it: a wallbox is far above its idling, and a factory far above any house.
import { HOUR_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { quoted } from '../table/refusals.js';
import { amount } from './account.js';
import { nameOf, type Series } from './series.js';

/** What three phases of 63 A give. Any site may draw that much. */
const ORDINARY_KW = 44;
/** So many times all other readings, one stands apart. */
const APART = 20;
/** No load is both this large and a thousand times the rest. */
const VAST_KW = 1000;

/** What loggers write for "no value": all nines, or the largest number of 16 or 32 bits. */
const isPlaceholder = (value: number): boolean =>
  /^(9{4,}|3276[78]|65535|214748364[78]|4294967295)$/.test(String(Math.abs(value)).replace('.', ''));

/** The few highest powers, if they stand apart from all others: the least of them, and the most of the rest. */
function gapBelowPeak(rows: number[], kw: Float64Array): { least: number; rest: number } | undefined {
  const highestBelow = (limit: number) =>
    rows.reduce((most, row) => (kw[row]! < limit && kw[row]! > most ? kw[row]! : most), 0);
  for (let levels = 0, least = highestBelow(Infinity); levels < 3 && least > 0; levels++) {
    const rest = highestBelow(least);
    if (least > APART * rest) return { least, rest };
    least = rest;
  }
  return undefined;
}

/** The rows whose readings are none that the site could have. `kw` is each row's power, without its sign. */
export function impossibleRows(series: Series, rows: number[], kw: Float64Array, maxKw?: number): number[] {
  const { values, lines } = series;
  if (maxKw !== undefined) return rows.filter((row) => kw[row]! > maxKw);
  const gap = gapBelowPeak(rows, kw);
  if (!gap) return [];
  const high = rows.filter((row) => kw[row]! >= gap.least);
  if (rows.length - high.length < 2) return [];
  const isFew = high.length <= Math.max(1, rows.length / 10);
  const isVast = isFew && gap.rest > 0 && gap.least > VAST_KW && gap.least > 1000 * gap.rest;
  const certain = high.filter((row) => isVast || isPlaceholder(values[row]!));
  if (certain.length > 0) {
    const known = new Set(certain);
    return [
      ...certain,
      ...impossibleRows(
        series,
        rows.filter((row) => !known.has(row)),
        kw,
      ),
    ];
  }
  // A real load lasts, and varies as it does.
  const lasts = high.some((row, at) => high[at + 1] === row + 1 && kw[row + 1] !== kw[row]);
  const peak = high.reduce((a, b) => (kw[b]! > kw[a]! ? b : a));
  if (!isFew || lasts || kw[peak]! <= ORDINARY_KW) return [];
  throw new GridlakeError(
    `this reading of ${quoted(nameOf(series))} means ${amount(kw[peak]!)} kW, while the usual ones reach ${amount(gap.rest)} kW`,
    {
      line: lines[peak],
      fix: 'say with --max-kw how much the site can draw',
      choices: [
        { label: 'without it', options: { maxKw: Math.ceil(2 * gap.rest) || 1 } },
        { label: 'with it', options: { maxKw: Math.ceil(kw[peak]!) } },
      ],
    },
  );
}

/** A session or a counter may book in a moment what took an hour, so it is judged over an hour at least. */
export const powerOf = (kwh: number, length: number, mayBookLate: boolean): number =>
  Math.abs(kwh * HOUR_MS) / (mayBookLate ? Math.max(length, HOUR_MS) : length);
