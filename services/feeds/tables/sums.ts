import { GridlakeError } from '../../base/errors.js';
import { addToGroup } from '../../base/group-by.js';
import { counted } from '../../base/words.js';
import { quoted } from '../../table/refusals.js';
import { LARGE_SHARE } from '../method/absences.js';
import { isFuel, roleOfName } from './names.js';
import type { Series } from './units.js';

/** A total may miss its parts by this share, as each is rounded. */
const ROUNDING = 0.002;

export const meanSize = (values: Float64Array): number =>
  values.reduce((sum, value) => sum + Math.abs(value || 0), 0) / values.length;

export const varies = ({ values }: Series): boolean =>
  new Set(values.filter((value) => !Number.isNaN(value))).size > 1;

/** The mean of the steps in which it generates, or 0. */
function meanOutput({ values }: Series): number {
  const running = values.filter((value) => value > 0);
  return meanSize(running) || 0;
}

/** About what the series of known fuel generate together. */
export const usualWhole = (all: readonly Series[]): number =>
  all
    .filter(({ name, given }) => isFuel(given ?? roleOfName(name)))
    .reduce((sum, { values }) => sum + meanSize(values.map((value) => Math.max(value, 0))), 0);

export function isSumOf({ values }: Series, parts: readonly Series[]): boolean {
  const size = meanSize(values);
  const misses = values.map((value, step) =>
    parts.reduce((rest, part) => rest - (part.values[step]! || 0), value),
  );
  // A blank part explains a miss, as long as most steps need no such excuse.
  const judged = misses.filter(
    (miss, step) =>
      Math.abs(miss) <= ROUNDING * size || !parts.some((part) => Number.isNaN(part.values[step])),
  );
  return size > 0 && judged.length > misses.length / 2 && meanSize(judged) <= ROUNDING * size;
}

function refuseTotal(plants: readonly Series[], line: number): void {
  const [largest, ...rest] = plants
    .map((each) => ({ ...each, size: meanSize(each.values) }))
    .sort((a, b) => b.size - a.size);
  // One plant may equal its twin, so there only its name, or the lack of one, can show a total.
  const mayBeTotal = rest.filter(({ size }) => size > 0).length > 1 && varies(largest!);
  const total = mayBeTotal ? largest : plants.find(({ plant }) => /^\s*$|\b(total|all|sum)\b/i.test(plant!));
  if (total && isSumOf(total, mayBeTotal ? rest : plants.filter((each) => each !== total)))
    throw new GridlakeError(
      `${quoted(total.plant!)} is the sum of the other rows of ${quoted(total.name)}, and would count them twice`,
      { line, fix: 'remove the rows of totals, or take only those with --where' },
    );
}

/** One series for each fuel. As in the method, a step can do without small plants, and is blank without large ones. */
export function addPlants(all: readonly Series[], line: number, notices: string[]): Series[] {
  if (all.every(({ plant }) => plant === undefined)) return [...all];
  const large = LARGE_SHARE * usualWhole(all);
  const byName = new Map<string, Series[]>();
  for (const each of all) addToGroup(byName, each.name, each);
  return [...byName].flatMap(([name, plants]) => {
    // Two columns of one name are no plants, and are refused later.
    if (plants.length === 1 || new Set(plants.map(({ plant }) => plant)).size < plants.length) return plants;
    refuseTotal(plants, line);
    const outputs = plants.map(meanOutput);
    let short = 0;
    const values = plants[0]!.values.map((_, step) => {
      let [sum, lacking, known] = [0, 0, 0];
      plants.forEach(({ values }, at) => {
        if (Number.isNaN(values[step])) lacking += outputs[at]!;
        else [sum, known] = [sum + values[step]!, known + 1];
      });
      if (known === 0 || lacking > large) return NaN;
      if (lacking > 0) short++;
      return sum;
    });
    const note = short > 0 ? `, without small ones that have no figure at ${counted(short, 'time')}` : '';
    notices.push(`added up ${plants.length} plants of ${quoted(name)}${note}`);
    const isIncomparable = plants.some(
      (each) => each.isIncomparable || each.unit?.scale !== plants[0]!.unit?.scale,
    );
    return { ...plants[0]!, values, isIncomparable };
  });
}
