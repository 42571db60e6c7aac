import { GridlakeError } from '../base/errors.js';
import { listed, shellWord } from '../base/words.js';
import { quoted } from '../table/refusals.js';
import type { MeterOptions } from './meter-options.js';
import { countOf, nameOf, type Series, sumOf } from './series.js';
import { isPowerUnit, statedUnit } from './units.js';
import { hasAny } from './words.js';

export const isElectricity = ({ topics }: Series): boolean => !hasAny(topics, 'otherFuel', 'notEnergy');
export function isPower(series: Series): boolean {
  const unit = statedUnit(series);
  return unit ? isPowerUnit(unit) : series.topics.has('power');
}
export const isBranch = ({ topics }: Series): boolean => topics.has('branch');
const agree = (a: number, b: number): boolean => Math.abs(a - b) <= 0.01 * Math.abs(a);
const sumOfAll = (all: Series[]): number => all.reduce((sum, each) => sum + sumOf(each), 0);
export const namesOf = (series: Series[]): string[] => [
  ...new Set(series.map((each) => quoted(nameOf(each)))),
];

export const flagFor = (flag: string, series: Series[]): string =>
  series
    .map(
      ({ labels, word, column }) =>
        `--${flag}-column ${labels[0] ? shellWord(labels.at(-1)!) : (word ?? shellWord(column))}`,
    )
    .join(' ');

/** How surely a series is what came from the grid. Consumption may include a home's own solar power. */
export function rankAsTaken({ topics }: Series): number {
  if (topics.has('export')) return topics.has('import') ? 2 : 0;
  if (hasAny(topics, 'generation', 'onSite')) return 0;
  return topics.has('import')
    ? 5
    : topics.has('grid')
      ? 4
      : topics.has('consumption')
        ? 3
        : topics.has('net')
          ? 2
          : 1;
}

export function rankAsGiven({ topics }: Series): number {
  if (topics.has('export')) return topics.has('import') ? 0 : topics.has('onSite') ? 2 : 3;
  return hasAny(topics, 'generation', 'supplied') && !topics.has('onSite') ? 1 : 0;
}

export function best(
  all: Series[],
  rank: (series: Series) => number,
  flag: string,
  options: MeterOptions,
  line?: number,
): Series[] {
  const meters = [...new Set(all.map(({ meter }) => meter))];
  if (options.meter === 'all' && meters.length > 1)
    return meters.flatMap((id) =>
      best(
        all.filter(({ meter }) => meter === id),
        rank,
        flag,
        options,
        line,
      ),
    );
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
  if (wholes.length === 1 && agree(sumOf(wholes[0]!), sumOfAll(parts))) return wholes;
  // The same energy at two resolutions.
  const [finest, ...coarser] = found.toSorted((a, b) => countOf(b) - countOf(a)) as [Series, ...Series[]];
  if (coarser.every((each) => countOf(each) * 2 <= countOf(finest) && agree(sumOf(finest), sumOf(each))))
    return [finest];
  const areIndexed =
    new Set(found.map((each) => nameOf(each).replace(/\d+/g, ''))).size === 1 && namesOf(found).length > 1;
  const areRows = found.every(({ cell, labels }) => cell === found[0]!.cell && labels.length > 0);
  if (options.meter === 'all' && (areIndexed || areRows) && !hasTotal) return found;
  const first =
    found.find(({ topics }) => topics.has('total')) ??
    found.find((each) => found.length > 2 && agree(2 * sumOf(each), sumOfAll(found))) ??
    (areRows && !areIndexed ? found.toSorted((a, b) => sumOf(b) - sumOf(a)) : found)[0]!;
  const one = first.where || flagFor(flag, [first]);
  const parted = found.filter(({ topics }) => !topics.has('total'));
  const sum =
    areRows && !hasTotal
      ? '--meter all. --export-column takes the label of rows that are export'
      : flagFor(flag, parted);
  throw new GridlakeError(`the ${flag} could be in ${listed(namesOf(found)).replaceAll('", "', '" or "')}`, {
    line,
    fix: areIndexed
      ? `add them up with --meter all, or choose one, as in ${one}`
      : `choose one, as in ${one}, or if they are separate loads add them up with ${sum}`,
  });
}
