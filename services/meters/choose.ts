import { GridlakeError } from '../runtime/errors.js';
import { counted, listed, shellWord } from '../runtime/words.js';
import { quoted } from '../table/refusals.js';
import type { MeterOptions } from './meter-options.js';
import { nameOf, type Series, type Source } from './series.js';
import { hasAny, isNamed } from './words.js';

/** The series that add up to what was taken from the grid, and to what was given to it. */
export interface Choice {
  taken: Series[];
  given: Series[];
}

const isElectricity = ({ topics }: Series): boolean => !hasAny(topics, 'otherFuel', 'notEnergy');
const hasValues = ({ values, failure }: Series): boolean =>
  failure !== undefined || values.some((value) => !Number.isNaN(value));
const isPower = ({ units: [unit], topics }: Series): boolean =>
  unit ? !unit.endsWith('h') : topics.has('power');
const sumOf = ({ values }: Series): number => values.reduce((sum, value) => sum + (value || 0), 0);
const countOf = ({ values }: Series): number =>
  values.reduce((count, value) => count + (Number.isNaN(value) ? 0 : 1), 0);
const agree = (a: number, b: number): boolean => Math.abs(a - b) <= 0.01 * Math.abs(a);
const namesOf = (series: Series[]): string[] => [...new Set(series.map((each) => quoted(nameOf(each))))];

/** How surely a series is what came from the grid. Consumption may include a home's own solar power. */
function rankAsTaken({ topics }: Series): number {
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

function rankAsGiven({ topics }: Series): number {
  if (topics.has('export')) return topics.has('import') ? 0 : topics.has('onSite') ? 2 : 3;
  return hasAny(topics, 'generation', 'supplied') && !topics.has('onSite') ? 1 : 0;
}

function best(all: Series[], rank: (series: Series) => number, flag: string, line?: number): Series[] {
  const prefer = (test: (series: Series) => boolean) =>
    (found = found.some(test) ? found.filter(test) : found);
  let found = all.filter((series) => rank(series) > 0);
  if (found.some((series) => !series.topics.has('register') && !isPower(series)))
    prefer(({ topics }) => !topics.has('register'));
  const top = Math.max(...found.map(rank));
  prefer((series) => rank(series) === top);
  prefer((series) => !isPower(series));
  prefer(({ units }) => units.length > 0);
  if (found.length < 2) return found;

  const parts = found.filter(({ topics }) => topics.has('tariff') && !topics.has('total'));
  const wholes = found.filter((series) => !parts.includes(series));
  if (wholes.length === 0 && namesOf(parts).length === parts.length) return parts;
  if (
    wholes.length === 1 &&
    agree(
      sumOf(wholes[0]!),
      parts.reduce((sum, part) => sum + sumOf(part), 0),
    )
  )
    return wholes;
  // The same energy at two resolutions.
  const [finest, ...coarser] = found.toSorted((a, b) => countOf(b) - countOf(a)) as [Series, ...Series[]];
  if (coarser.every((each) => countOf(each) * 2 <= countOf(finest) && agree(sumOf(finest), sumOf(each))))
    return [finest];
  throw new GridlakeError(`the ${flag} could be in ${namesOf(found).join(' or ')}`, {
    line,
    fix: `choose with --${flag}-column ${shellWord(found[0]!.labels[0] ?? found[0]!.column)}, and repeat it for columns that add up`,
  });
}

/** Keeps one meter's series in every source. */
export function keepOneMeter(sources: Source[], wanted: string | undefined): void {
  const all = sources.flatMap(({ series }) => series).filter(isElectricity);
  const meters = [...new Set(all.flatMap(({ meter }) => meter ?? []))];
  const isWanted = ({ meter, labels }: Series) =>
    isNamed(meter ?? '', wanted) || labels.some((label) => isNamed(label, wanted));
  if (wanted === undefined ? meters.length < 2 : all.some(isWanted)) {
    if (wanted !== undefined) for (const source of sources) source.series = source.series.filter(isWanted);
    return;
  }
  const reason =
    wanted === undefined ? `there are ${meters.length} meters` : `there is no meter ${quoted(wanted)}`;
  throw new GridlakeError(
    meters[0] ? `${reason}: ${wanted === undefined ? '' : 'only '}${listed(meters.map(quoted), 30)}` : reason,
    {
      file: sources[0]!.file,
      fix: meters[0] ? `choose one, as in --meter ${shellWord(meters[0])}` : 'leave out --meter',
    },
  );
}

/** Fills each series' blanks from the column of substitutes to its right, which is then no series of its own. */
function withSubstitutes({ series, notices }: Source): Series[] {
  const kept: Series[] = [];
  for (const each of series) {
    const measured = kept.findLast(
      ({ lines, labels }) => lines.length === each.lines.length && labels.join() === each.labels.join(),
    );
    if (!each.topics.has('substitute') || !measured) {
      kept.push(each);
      continue;
    }
    const before = countOf(measured);
    measured.failure ??= each.failure;
    measured.values = measured.values.map((value, row) => (Number.isNaN(value) ? each.values[row]! : value));
    const filled = countOf(measured) - before;
    if (filled > 0) notices.push(`${counted(filled, 'blank reading')} came from ${quoted(each.column)}`);
  }
  return kept;
}

/** Picks a source's import and export, and names in its notices all the energy that is left out. */
export function choose(source: Source, options: MeterOptions): Choice {
  const { columns, line, notices } = source;
  const series = withSubstitutes(source);
  const usable = series.filter((each) => isElectricity(each) && hasValues(each));
  function flagged(flag: 'energy' | 'export'): Series[] | undefined {
    const names = [options[`${flag}Column`] ?? []].flat();
    if (names.length === 0) return undefined;
    const found = names.flatMap((name) => {
      const named = series.filter((each) =>
        [each.column, ...each.labels].some((text) => isNamed(text, name)),
      );
      if (named.length === 0)
        throw new GridlakeError(`the header has no column ${quoted(name)}`, {
          line,
          fix: `give --${flag}-column one of ${columns.map(([each]) => quoted(each)).join(', ')}`,
        });
      // A column's rows may still be of several kinds.
      if (named.length === 1) return named;
      return best(
        named.filter((each) => usable.includes(each)),
        flag === 'energy' ? rankAsTaken : (each) => rankAsGiven(each) + 1,
        flag,
        line,
      );
    });
    return [...new Set(found)];
  }
  const [namedTaken, namedGiven] = [flagged('energy'), flagged('export')];
  const free = usable.filter((each) => !namedTaken?.includes(each) && !namedGiven?.includes(each));
  const taken = namedTaken ?? best(free, rankAsTaken, 'energy', line);
  // A signed column has the export in it already.
  const isSigned = taken.some(
    ({ topics, values }) => hasAny(topics, 'grid', 'net') && values.some((value) => value < 0),
  );
  const given =
    namedGiven ??
    (isSigned
      ? []
      : best(
          free.filter((each) => !taken.includes(each)),
          rankAsGiven,
          'export',
          line,
        ));

  if (!namedGiven && given.some(({ topics }) => !topics.has('export')))
    notices.push(`${listed(namesOf(given))} was taken as export to the grid`);
  const unused = series.filter((each) => !taken.includes(each) && !given.includes(each) && hasValues(each));
  const [fuels, energy] = [
    unused.filter(({ topics }) => topics.has('otherFuel')),
    unused.filter(isElectricity),
  ];
  if (fuels.length > 0) notices.push(`gas or another supply was left out: ${listed(namesOf(fuels))}`);
  if (energy.length > 0)
    notices.push(`${listed(namesOf(energy), 30)} was not used (--energy-column and --export-column choose)`);
  return { taken, given };
}
