import type { Batch } from '../../base/columns/batch.js';
import { HOUR_MS, MINUTE_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { counted } from '../../base/words.js';
import { minutesPerRow } from '../../ingest/datasets/resolution.js';
import { usualStep } from '../../table/steps.js';
import { hoursOfSteps } from '../publishers/whole-hours.js';
import type { Readings, Series } from './readings.js';

/** Operators add a row between the usual ones when they dispatch again. So many may be. */
const MOST_EXTRA_ROWS = 0.1;

/** The rows on the table's usual steps. One between them stands for its step if that has no row of its own. */
function usualSteps(times: Float64Array): { rows: number[]; starts: number[] } {
  const step = usualStep(times);
  const extra = times.filter((time) => time % step !== 0).length;
  const isSteady = step >= MINUTE_MS && step < HOUR_MS / 4 && extra <= MOST_EXTRA_ROWS * times.length;
  const starts = Array.from(times, (time) => (isSteady ? time - (time % step) : time));
  const rows = [...starts.keys()].filter((row) => starts[row] !== starts[row - 1]);
  return { rows, starts: rows.map((row) => starts[row]!) };
}

/** Without a unit, fuels that always add up to 1 or 100 are shares. */
function areShares(fuels: readonly Series[]): boolean {
  if (fuels.some(({ unit }) => unit)) return fuels.every(({ unit }) => !unit?.scale);
  const sums = fuels[0]!.values.map((_, step) =>
    fuels.reduce((sum, { values }) => sum + (values[step]! || 0), 0),
  );
  return [1, 100].some((whole) => sums.every((sum) => Math.abs(sum / whole - 1) < 0.02));
}

/** The fuels as a publisher's series: megawatts on even steps, in columns named as the table names them. */
export function stepsOf(
  { times, lines }: Readings,
  fuels: readonly Series[],
  fileName: string,
  notices: string[],
): { table: Batch; lines: Float64Array; isInShares: boolean; isHourly: boolean } {
  const { rows, starts } = usualSteps(times);
  const [datetime, keptLines] = [Float64Array.from(starts), Float64Array.from(rows, (row) => lines[row]!)];
  if (rows.length < times.length)
    notices.push(`${counted(times.length - rows.length, 'time')} between the usual steps left out`);
  const minutes = minutesPerRow(datetime, keptLines, { onlyHours: false, fileName });
  if (minutes < 60) notices.push(`rows of ${minutes} minutes were averaged to hours`);

  const isInShares = areShares(fuels);
  const named = fuels.find(({ unit }) => unit)?.unit;
  if (!named && !isInShares) notices.push('it names no unit, so its generation is stored as megawatts');
  const stepsAnHour = new Float64Array(rows.length);
  for (const { start, end } of hoursOfSteps(datetime)) stepsAnHour.fill(end - start, start, end);
  const columns: Batch['columns'] = { datetime };
  for (const { name, values, unit = named } of fuels) {
    if (Object.hasOwn(columns, name))
      throw new GridlakeError(`two columns are both called "${name}"`, {
        fix: 'rename or remove one of them',
      });
    columns[name] = Float64Array.from(
      rows,
      (row, step) => values[row]! * (unit?.scale ?? 1) * (unit?.isEnergy ? stepsAnHour[step]! : 1),
    );
  }
  return { table: { length: rows.length, columns }, lines: keptLines, isInShares, isHourly: minutes === 60 };
}
