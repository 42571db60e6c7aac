// A reading is judged by the power that it implies, and by the other readings. It is in doubt only if both speak
// against it: a wallbox is far above its idling, and a factory far above any house.
import { HOUR_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { quoted } from '../table/refusals.js';
import { distances } from '../table/steps.js';
import { amount } from './account.js';
import type { Flow } from './readings.js';
import { nameOf, ORDINARY_KW, type Series } from './series.js';

/** So many times all other readings, one stands apart. */
const APART = 20;
/** No load is both this large and a thousand times the rest. */
const VAST_KW = 1000;

/** What loggers write for "no value": all nines, or the largest number of 16 or 32 bits. */
const isPlaceholder = (value: number): boolean =>
  /^(9{4,}|3276[78]|65535|214748364[78]|4294967295)$/.test(String(Math.abs(value)).replace('.', ''));

function highestOf(kw: Float64Array, rows: Uint32Array, limit: number): number {
  let most = 0;
  for (let at = 0; at < rows.length; at++) {
    const power = kw[rows[at]!]!;
    if (power < limit && power > most) most = power;
  }
  return most;
}

/** The rows whose readings are none that the site could have. `kw` is each row's power, without its sign. */
export function impossibleRows(
  series: Series,
  rows: Uint32Array,
  kwh: Float64Array,
  kw: Float64Array,
  maxKw?: number,
): number[] {
  const { values, lines } = series;
  if (maxKw !== undefined) return [...rows.filter((row) => kw[row]! > maxKw)];
  const highestBelow = (limit: number) => highestOf(kw, rows, limit);
  const most = highestBelow(Infinity);
  const peak = () => rows.find((row) => kw[row] === most)!;
  // The few highest powers that stand apart are from `least` up, and the others reach `rest`.
  let [least, rest] = [most, highestBelow(most)];
  const recurs = () => rows.filter((row) => kw[row] === most).length > 2;
  const isMarked = most > 1.1 * rest && isPlaceholder(values[peak()]!) && (most > 2 * rest || recurs());
  for (let levels = 1; levels < 3 && !isMarked && least <= APART * rest; levels++)
    [least, rest] = [rest, highestBelow(rest)];
  if (!isMarked && least <= APART * rest) return [];
  const others = rows.filter((row) => kw[row]! < least);
  const high = rows.filter((row) => kw[row]! >= least);
  const isFew = high.length <= Math.max(1, rows.length / 10);
  if (others.length < 2) return [];
  if (isMarked || (isFew && rest > 0 && least > VAST_KW && least > 1000 * rest))
    return [...high, ...impossibleRows(series, others, kwh, kw)];
  // A real load lasts, and varies as it does.
  const lasts = high.some((row, at) => high[at + 1] === row + 1 && kw[row + 1] !== kw[row]);
  if (!isFew || lasts || (most <= ORDINARY_KW && Math.abs(kwh[peak()]!) <= 12 * ORDINARY_KW)) return [];
  throw new GridlakeError(
    `this reading of ${quoted(nameOf(series))} means ${amount(most)} kW, while the usual ones reach ${amount(rest)} kW`,
    {
      line: lines[peak()],
      fix: 'say with --max-kw how much the site can draw',
      choices: [
        { label: 'without it', options: { maxKw: Math.ceil(2 * rest) || 1 } },
        { label: 'with it', options: { maxKw: Math.ceil(most) } },
      ],
    },
  );
}

/** A session or a counter may book in a moment what took an hour, so it is judged over an hour at least. */
export function powersOf({ start, end, kwh }: Flow, mayBookLate: boolean): Float64Array {
  const kw = distances(start, end);
  for (let row = 0; row < kw.length; row++)
    kw[row] = Math.abs(kwh[row]! * HOUR_MS) / (mayBookLate ? Math.max(kw[row]!, HOUR_MS) : kw[row]!);
  return kw;
}
