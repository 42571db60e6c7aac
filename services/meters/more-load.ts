import { GridlakeError } from '../base/errors.js';
import { listed } from '../base/words.js';
import { flagFor, isBranch, isElectricity, isPower, namesOf, rankAsTaken } from './ranks.js';
import { shapeOf } from './running-totals.js';
import type { Series } from './series.js';
import { kilosOf, statedUnit } from './units.js';
import { hasAny } from './words.js';

const drawsOnGrid = ({ topics }: Series): boolean =>
  topics.has('grid') && topics.has('onSite') && !hasAny(topics, 'export', 'generation');

/** Whether a column has use that the chosen ones cannot include: in their gaps, or more than all of them. */
function addsTo(taken: Series[], other: Series, isWhole: boolean): boolean {
  const isAppliance = other.topics.has('appliance') && !isWhole && statedUnit(other) !== undefined;
  const [unit, takenUnit] = [statedUnit(other), statedUnit(taken[0]!)];
  const isComparable = (each: Series) =>
    each.lines.length === other.lines.length &&
    each.meter === other.meter &&
    isPower(each) === isPower(other) &&
    each.column !== other.column;
  if (
    !taken.every(isComparable) ||
    !unit !== !takenUnit ||
    (rankAsTaken(other) === 0 && !drawsOnGrid(other) && !isAppliance)
  )
    return false;
  if (
    (other.topics.has('otherFuel') && !isAppliance) ||
    hasAny(other.topics, 'net', 'register', 'total', 'supplied', 'comparison') ||
    [other, taken[0]!].some((each) => !isPower(each) && shapeOf(each) === 'total')
  )
    return false;
  if (!unit && !hasAny(other.topics, 'consumption', 'import', 'tariff')) return false;
  if (isAppliance && isElectricity(other) && taken.every(({ topics }) => topics.has('appliance')))
    return true;
  const kilos = (series: Series) => kilosOf(statedUnit(series) ?? 'kWh');
  const [scale, scales] = [kilos(other), taken.map(kilos)];
  let [used, above, inGaps] = [0, 0, 0];
  other.values.forEach((value, row) => {
    if (!(value > 0)) return;
    const sum = taken.reduce((all, { values }, at) => all + (values[row] || 0) * scales[at]!, 0);
    used++;
    if (sum === 0) inGaps++;
    if (value * scale > sum * 1.05) above++;
  });
  // With power of its own, a site uses more than it imports.
  const isSite = other.topics.has('site') && !other.topics.has('tariff') && !drawsOnGrid(other);
  const mayExceed = other.topics.has('notEnergy') || (isWhole && isSite);
  return mayExceed ? inGaps > used * 0.9 : above > used / 10;
}

/** Adds the other ways from the grid to what was taken, and refuses where more may belong to it. */
export function completed(taken: Series[], all: Series[], given: Series[], line?: number): Series[] {
  const others = all.filter((each) => !taken.includes(each) && !given.includes(each));
  const branches = others.filter(
    (each) => isBranch(each) && isElectricity(each) && !each.topics.has('export'),
  );
  if (taken.every(isBranch))
    return [...taken, ...branches.filter((each) => isPower(each) === isPower(taken[0] ?? each))];
  const hasOwnSupply =
    given.length > 0 ||
    others.some(
      ({ topics }) =>
        hasAny(topics, 'export', 'generation', 'sun') || (topics.has('onSite') && !topics.has('appliance')),
    ) ||
    taken.some(({ values }) => values.some((value) => value < 0));
  const isWhole = taken.some(({ topics }) => hasAny(topics, 'import', 'grid', 'net'));
  const doubtful = others.filter(
    (each) =>
      (branches.includes(each) && !isWhole) ||
      ((!hasOwnSupply || drawsOnGrid(each)) && addsTo(taken, each, isWhole)),
  );
  if (doubtful.length === 0) return taken;
  throw new GridlakeError(
    `${listed(namesOf(doubtful))} may be load that is not in ${listed(namesOf(taken))}`,
    {
      line,
      fix: `add them up with ${flagFor('energy', [...taken, ...doubtful])}, or leave it out with ${flagFor('energy', taken)}`,
    },
  );
}
