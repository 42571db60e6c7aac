import type { Batch } from '../../base/columns/batch.js';
import { GridlakeError } from '../../base/errors.js';
import { minutesPerRow } from '../../ingest/datasets/resolution.js';
import type { Readings } from './readings.js';
import type { Series } from './units.js';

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
): { table: Batch; isInShares: boolean; isHourly: boolean } {
  const minutes = minutesPerRow(times, lines, { onlyHours: false, fileName });
  if (minutes < 60) notices.push(`rows of ${minutes} minutes were averaged to hours`);

  const isInShares = areShares(fuels);
  if (!isInShares && !fuels.some(({ unit }) => unit))
    notices.push('it names no unit, so its generation is stored as megawatts');
  const columns: Batch['columns'] = { datetime: times };
  for (const { name, values } of fuels) {
    if (Object.hasOwn(columns, name))
      throw new GridlakeError(`two columns are both called "${name}"`, {
        fix: 'rename or remove one of them',
      });
    columns[name] = values;
  }
  return { table: { length: times.length, columns }, isInShares, isHourly: minutes === 60 };
}
