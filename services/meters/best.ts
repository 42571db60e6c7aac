import { GridlakeError } from '../base/errors.js';
import { groupBy } from '../base/group-by.js';
import { listed } from '../base/words.js';
import type { MeterOptions } from './meter-options.js';
import { alternatives, nettings, type Role } from './picks.js';
import { isBranch, isPower, namesOf } from './ranks.js';
import { countOf, nameOf, type Series, sumOf } from './series.js';
import { statedUnit } from './units.js';
import { hasAny, saysElectricity } from './words.js';

const agree = (a: number, b: number): boolean => Math.abs(a - b) <= 0.01 * Math.abs(a);

/** Those of the highest rank, if they are one series or add up to one. Otherwise it asks. */
export function best(
  all: Series[],
  rank: (series: Series) => number,
  role: Role,
  options: MeterOptions,
  line?: number,
): Series[] {
  const meters = [...groupBy(all, ({ meter }) => meter).values()];
  if (options.meter === 'all' && meters.length > 1)
    return meters.flatMap((own) => best(own, rank, role, options, line));
  const prefer = (test: (series: Series) => boolean) =>
    (found = found.some(test) ? found.filter(test) : found);
  let found = all.filter((series) => rank(series) > 0);
  if (found.some((series) => !series.topics.has('register') && !isPower(series)))
    prefer(({ topics }) => !topics.has('register'));
  const top = Math.max(...found.map(rank));
  prefer((series) => rank(series) === top);
  const hasUnit = (series: Series) => statedUnit(series) !== undefined;
  if (!options.unit) prefer((series) => hasUnit(series) || series.unitAbove !== undefined);
  prefer((series) => !isPower(series));
  prefer(hasUnit);
  if (found.length < 2 || found.every(isBranch)) return found;

  const hasTotal = found.some(({ topics }) => topics.has('total'));
  const parts = found.filter(
    ({ topics }) => !topics.has('total') && (hasTotal || hasAny(topics, 'tariff', 'branch')),
  );
  const wholes = found.filter((series) => !parts.includes(series));
  if (wholes.length === 0 && namesOf(parts).length === parts.length) return parts;
  // Beside a column of electricity, a total has other kinds of energy in it too.
  const isMixed = new Set(parts.map(nameOf).map(saysElectricity)).size > 1;
  if (
    wholes.length === 1 &&
    !isMixed &&
    agree(
      sumOf(wholes[0]!),
      parts.reduce((sum, each) => sum + sumOf(each), 0),
    )
  )
    return wholes;
  // The same energy at two resolutions.
  const [finest, ...coarser] = found.toSorted((a, b) => countOf(b) - countOf(a)) as [Series, ...Series[]];
  if (coarser.every((each) => countOf(each) * 2 <= countOf(finest) && agree(sumOf(finest), sumOf(each))))
    return [finest];
  const areIndexed =
    new Set(found.map((each) => nameOf(each).replace(/\d+/g, ''))).size === 1 && namesOf(found).length > 1;
  const areRows = found.every(({ cell, labels }) => cell === found[0]!.cell && labels.length > 0);
  if (options.meter === 'all' && (areIndexed || areRows) && !hasTotal) return found;
  throw new GridlakeError(`the ${role} could be in ${listed(namesOf(found)).replaceAll('", "', '" or "')}`, {
    line,
    fix: `choose with --${role}-column`,
    choices: [...alternatives(role, found, options), ...(role === 'energy' ? nettings(found) : [])],
  });
}
