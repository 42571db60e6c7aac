import { unitIn } from '../units.js';
import type { Topic } from '../vocabulary.js';
import { hasAny, topicsOf } from '../words.js';
import { isNumber } from './cell-kinds.js';
import type { Column } from './columns.js';

/** More numbers than a machine has devices are a measurement. */
const MOST_INDEXES = 64;
const FLOWS: Topic[] = ['import', 'export', 'consumption', 'generation', 'onSite', 'net', 'grid'];
const TELLING: Topic[] = [...FLOWS, 'otherFuel', 'notEnergy'];

export const meaningOf = (text: string): string => {
  const topics = topicsOf(text);
  return [...TELLING.filter((topic) => topics.has(topic)), unitIn(text) ?? []].flat().join();
};

const isFuel = (text: string): boolean =>
  topicsOf(text).has('otherFuel') &&
  !/(hot|warm).?wa|therm[ao]/i.test(text) &&
  (/^(\S+|natural gas)$/i.test(text) || hasAny(topicsOf(text), 'consumption', 'import', 'energy', 'amount'));

/**
 * What labels say beyond doubt. Their other words may be those of a tariff's band, or of what was running: so is
 * "Production", unless other rows are called consumption.
 */
export function kindOf(cells: string[], hasLoadLabel: boolean): string {
  const isGiven = (text: string) =>
    topicsOf(text).has('export') ||
    (hasLoadLabel && (topicsOf(text).has('generation') || /^(solar|pv)$/i.test(text)));
  const isOther = (text: string) => isFuel(text) || /rea[ckt]+tiv|blind|kvar/i.test(text);
  return [cells.some(isGiven) && 'given', cells.some(isOther) && 'other', ...cells.map(unitIn)]
    .filter(Boolean)
    .join();
}

/** A cell's direction beats a column's "usage", but not its "import" or "export". Lines above come last. */
export function joinTopics(column: Set<Topic>, cells: Set<Topic>, above: Topic[]): Set<Topic> {
  const without = (topics: Set<Topic>) => [...topics].filter((topic) => !FLOWS.includes(topic));
  if (hasAny(column, 'import', 'export', 'generation', 'onSite'))
    return new Set([...column, ...without(cells)]);
  if (hasAny(cells, ...FLOWS)) {
    // A meter's rows of "solar" are what it gave to the grid.
    const solar: Topic[] =
      cells.has('sun') && cells.has('onSite') && !hasAny(cells, 'sensor', 'branch') ? ['generation'] : [];
    return new Set(
      [...without(column), ...cells, ...solar].filter((topic) => topic !== 'onSite' || !solar[0]),
    );
  }
  return new Set([
    ...column,
    ...cells,
    ...above.filter((topic) => topic === 'otherFuel' || !hasAny(column, ...FLOWS)),
  ]);
}

export function namesDevices({ name, topics }: Column, values: string[]): boolean {
  if (!topics.has('device')) return false;
  // "gpu" may be how busy it is.
  if (/^[cg]pu$/i.test(name) && values.every(isNumber))
    return values.every(
      (text) => /^\d+$/.test(text) && Number(text) <= Math.min(MOST_INDEXES, 8 + values.length),
    );
  if (values.some((text) => /^(total|sum|all)$/i.test(text))) return false;
  // "Solar" says what is measured, but "grid-2" is only a name.
  return values.every(
    (text) => !meaningOf(text) || (/\d/.test(text) && !hasAny(topicsOf(text), 'import', 'export')),
  );
}
