// "Export warehouse" and "Acme Import Ltd" may name no direction, though "Return to grid" does.
import { rankAsTaken } from './ranks.js';
import { shapeOf } from './running-totals.js';
import { areInStep, type Series } from './series.js';
import { unitIn } from './units.js';
import { hasAny, topicsOf } from './words.js';

const isStrange = (word: string): boolean =>
  !/^(.{0,2}|fee?d|active|the)$/i.test(word) &&
  !unitIn(word) &&
  [...topicsOf(word)].every((topic) => topic === 'activity');

const strangeWords = (name: string): string[] => name.split(/\P{L}+/u).filter(isStrange);

const isVague = (names: string[], flow: 'import' | 'export'): boolean =>
  names.some((name) => topicsOf(name).has(flow) && strangeWords(name).length > 0);

export const isVagueImport = ({ column, labels, topics }: Series): boolean =>
  !topics.has('grid') && isVague([column, ...labels], 'import');

/** A meter seldom takes and gives in the same interval, and never in nearly all. A register runs while it rises. */
function runsWith(taken: Series[], given: Series): boolean {
  if (!taken.every((each) => areInStep(each, given))) return false;
  const areCounts = taken.some((each) => ['total', 'doubtful'].includes(shapeOf(each)));
  const runs = ({ values }: Series, row: number) =>
    (areCounts ? Math.abs(values[row]! - values[row - 1]!) : values[row]!) > 0;
  const rows = [...given.values.keys()].filter((row) => runs(given, row));
  return rows.filter((row) => taken.some((each) => runs(each, row))).length > 0.9 * rows.length;
}

/** Whether what is named as export may be one more load beside `taken`. */
export function mayBeDepartment(given: Series, taken: Series[]): boolean {
  const { column, labels, cell, topics } = given;
  const isBesideImport = taken.some((each) =>
    hasAny(topicsOf(each.labels.join(' ')), 'import', 'consumption', 'grid'),
  );
  if (!isBesideImport && isVague(labels, 'export') && taken.some((each) => each.cell === cell)) return true;
  // Words that both columns' names have are the file's own, as in "Main house import" and "Main house export".
  const isOnlyIn = (name: string, other: string) => strangeWords(name).some((word) => !other.includes(word));
  const areApart = taken.every(
    (each) => isOnlyIn(column, each.column) || (rankAsTaken(each) === 1 && isOnlyIn(each.column, column)),
  );
  return topics.has('export') && (areApart || isVague(labels, 'export')) && runsWith(taken, given);
}
