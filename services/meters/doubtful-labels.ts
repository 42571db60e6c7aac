// Refuses where a row's label alone would keep it out of the load, though it fills a gap there.
import { GridlakeError } from '../base/errors.js';
import { listed } from '../base/words.js';
import { flagFor, namesOf } from './ranks.js';
import type { Series } from './series.js';
import { runSideBySide, sharedTimes, steadyStep } from './shapes/side-by-side.js';
import { statedUnit, unitIn } from './units.js';
import { hasAny, topicsOf } from './words.js';

/** The series of a column that stand in each other's gaps, as the rows of shifts do. `one` is among them. */
const inTurnWith = (one: Series, all: Series[]): Series[] =>
  all.filter(
    (each) =>
      each === one ||
      (each.cell === one.cell &&
        each.meter === one.meter &&
        statedUnit(each) === statedUnit(one) &&
        (each.rowsOfOthers || sharedTimes(each.stamps.times, one.stamps.times) === 0)),
  );

/** The flags that add `other` to the load, with every label that takes turns with it. */
const flagsToAdd = (taken: Series[], other: Series, labelled: Series[]): string =>
  flagFor('energy', [...new Set([...taken, other, ...inTurnWith(other, labelled)])]);

/** "Return shift" among other shifts is no export, though "Return to grid" is. */
export function checkExport(taken: Series[], given: Series, labelled: Series[], line?: number): void {
  const isStrange = (word: string) =>
    !/^(.{0,2}|fee?d|active|the)$/i.test(word) &&
    !unitIn(word) &&
    [...topicsOf(word)].every((topic) => topic === 'activity');
  const isVague = (label: string) => topicsOf(label).has('export') && label.split(/\P{L}+/u).some(isStrange);
  const fillsGaps = ({ cell, labels, stamps }: Series) =>
    cell === given.cell &&
    !hasAny(topicsOf(labels.join(' ')), 'import', 'consumption', 'grid') &&
    (given.isSessions || given.rowsOfOthers || sharedTimes(stamps.times, given.stamps.times) === 0);
  if (given.labels.some(isVague) && taken.some(fillsGaps))
    throw new GridlakeError(`${listed(namesOf([given]))} may be load or export`, {
      line,
      fix: `add it to the load with ${flagsToAdd(taken, given, labelled)}, or pass ${flagFor('export', [given])}`,
    });
}

/** Rows labelled "Gas" are no other supply if they only fill the gaps between those that were taken. */
export function checkOther(taken: Series[], other: Series, labelled: Series[], line?: number): void {
  const hasItsGaps = (each: Series) => {
    const [own, others] = [each.stamps.times, other.stamps.times];
    return (
      each.cell === other.cell &&
      each.meter === other.meter &&
      statedUnit(each) === statedUnit(other) &&
      (other.rowsOfOthers ||
        (sharedTimes(own, others) === 0 &&
          runSideBySide([own, others]) &&
          steadyStep(Float64Array.from([...own, ...others])) > 0))
    );
  };
  if (!other.failure && other.labels.length > 0 && taken.some(hasItsGaps))
    throw new GridlakeError(`${listed(namesOf([other]))} fills gaps in the load, and may be part of it`, {
      line,
      fix: `add it with ${flagsToAdd(taken, other, labelled)}, or leave it out with ${flagFor('energy', taken)}`,
    });
}

/** Rows that take turns under labels such as "Production" and "Export order" may be load, though no label says so. */
export function checkNoLoad(labelled: Series[], given: Series[], line?: number): void {
  const one = labelled.find((each) => given.includes(each)) ?? labelled[0];
  const inTurn = one ? inTurnWith(one, labelled) : [];
  if (inTurn.length > 1)
    throw new GridlakeError(`${listed(namesOf(inTurn))} fill each other's gaps, and may all be load`, {
      line,
      fix: `add them up with ${flagFor('energy', inTurn)}, or name those that are export with --export-column`,
    });
}
