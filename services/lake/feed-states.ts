import { type Period, periodsWithout } from '../runtime/periods.js';
import type { Manifest } from './manifest.js';

/** Once the lake has lost these series their hours are missing again, so that the next fetch brings them. */
export function fetchedWithout(
  { fetched }: Manifest,
  lost: readonly (Period & { table: string })[],
): Manifest['fetched'] {
  const states = Object.entries(fetched).map(([name, state]) => {
    const gone = lost.filter(({ table }) => state.tables.includes(table));
    return [
      name,
      { ...state, asked: periodsWithout(state.asked, gone), settled: periodsWithout(state.settled, gone) },
    ] as const;
  });
  return Object.fromEntries(states);
}
