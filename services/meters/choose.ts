import { GridlakeError } from '../runtime/errors.js';
import { counted, listed, shellWord } from '../runtime/words.js';
import { type ColumnChoice, numberedColumns } from '../table/chosen-columns.js';
import { quoted } from '../table/refusals.js';
import type { MeterOptions } from './meter-options.js';
import { shapeOf } from './running-totals.js';
import { countOf, nameOf, type Series, type Source, sumOf } from './series.js';
import { isPowerUnit, kilosOf, statedUnit } from './units.js';
import { hasAny, isNamed } from './words.js';

/** The series that add up to what was taken from the grid, and to what was given to it. */
export interface Choice {
  taken: Series[];
  given: Series[];
}

const isElectricity = ({ topics }: Series): boolean => !hasAny(topics, 'otherFuel', 'notEnergy');
const hasValues = ({ values, failure }: Series): boolean =>
  failure !== undefined || values.some((value) => !Number.isNaN(value));
function isPower(series: Series): boolean {
  const unit = statedUnit(series);
  return unit ? isPowerUnit(unit) : series.topics.has('power');
}
const isBranch = ({ topics }: Series): boolean => topics.has('branch');
const agree = (a: number, b: number): boolean => Math.abs(a - b) <= 0.01 * Math.abs(a);
const namesOf = (series: Series[]): string[] => [...new Set(series.map((each) => quoted(nameOf(each))))];

const flagFor = (flag: string, series: Series[]): string =>
  series
    .map(
      ({ labels, word, column }) =>
        `--${flag}-column ${labels[0] ? shellWord(labels.at(-1)!) : (word ?? shellWord(column))}`,
    )
    .join(' ');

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

function best(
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
  const areIndexed =
    new Set(found.map((each) => nameOf(each).replace(/\d+/g, ''))).size === 1 && namesOf(found).length > 1;
  const areRows = found.every(({ cell, labels }) => cell === found[0]!.cell && labels.length > 0);
  if (options.meter === 'all' && (areIndexed || areRows) && !hasTotal) return found;
  const first = found.find(({ topics }) => topics.has('total')) ?? found[0]!;
  const one = first.where || flagFor(flag, [first]);
  throw new GridlakeError(`the ${flag} could be in ${namesOf(found).join(' or ')}`, {
    line,
    fix: areIndexed
      ? `add them up with --meter all, or choose one, as in ${one}`
      : `choose one, as in ${one}, or add them up with ${
          areRows && !hasTotal
            ? '--meter all'
            : flagFor(
                flag,
                found.filter(({ topics }) => !topics.has('total')),
              )
        }`,
  });
}

/** Leaves out all but one meter's series in every source, unless they are to be added up. */
export function keepOneMeter(sources: Source[], wanted: string | undefined): void {
  const candidates = sources.flatMap(({ series }) => series).filter(({ leftOut }) => !leftOut);
  const all = candidates.filter(isElectricity);
  const meters = [...new Set(all.flatMap(({ meter }) => meter ?? []))];
  const isWanted = ({ meter, labels }: Series) =>
    isNamed(meter ?? '', wanted) || labels.some((label) => isNamed(label, wanted));
  if (wanted === undefined ? meters.length < 2 : all.some(isWanted)) {
    if (wanted !== undefined)
      for (const series of candidates)
        if (!isWanted(series)) series.leftOut = `not of --meter ${shellWord(wanted)}`;
    return;
  }
  if (wanted === 'all') return;
  const reason =
    wanted === undefined ? `there are ${meters.length} meters` : `there is no meter ${quoted(wanted)}`;
  throw new GridlakeError(
    meters[0] ? `${reason}: ${wanted === undefined ? '' : 'only '}${listed(meters.map(quoted), 30)}` : reason,
    {
      file: sources[0]!.file,
      fix: meters[0]
        ? `add them up with --meter all, or choose one, as in --meter ${shellWord(meters[0])}`
        : 'leave out --meter',
    },
  );
}

/** Fills each series' blanks from the column of substitutes to its right, which is then no series of its own. */
function withSubstitutes({ series, notices }: Source): Series[] {
  const kept: Series[] = [];
  for (const each of series.filter(({ leftOut }) => !leftOut)) {
    const measured = kept.findLast(
      ({ lines, labels, meter }) =>
        meter === each.meter && lines.length === each.lines.length && labels.join() === each.labels.join(),
    );
    if (!each.topics.has('substitute') || !measured) {
      kept.push(each);
      continue;
    }
    const before = countOf(measured);
    measured.failure ??= each.failure;
    const { values } = measured;
    measured.values = values.map((value, row) => (Number.isNaN(value) ? each.values[row]! : value));
    each.values = each.values.map((value, row) => (Number.isNaN(values[row]) ? NaN : value));
    each.leftOut = 'substitutes for readings that were measured';
    const filled = countOf(measured) - before;
    if (filled > 0) notices.push(`${counted(filled, 'blank reading')} came from ${quoted(each.column)}`);
  }
  return kept;
}

/** Whether a column has use that the chosen ones cannot include: in their gaps, or more than all of them. */
function addsTo(taken: Series[], other: Series): boolean {
  const [unit, takenUnit] = [statedUnit(other), statedUnit(taken[0]!)];
  const isComparable = (each: Series) =>
    each.lines.length === other.lines.length &&
    each.meter === other.meter &&
    isPower(each) === isPower(other) &&
    each.column !== other.column;
  if (!taken.every(isComparable) || !unit !== !takenUnit || rankAsTaken(other) === 0) return false;
  if (
    hasAny(other.topics, 'otherFuel', 'net', 'register', 'total', 'supplied') ||
    [other, taken[0]!].some((each) => !isPower(each) && shapeOf(each) === 'total')
  )
    return false;
  if (!unit && !hasAny(other.topics, 'consumption', 'import', 'tariff')) return false;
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
  return isElectricity(other) ? above > used / 10 : inGaps > used * 0.9;
}

/** Whether a column of power runs only while an export does, as an inverter's own does. */
function isPowerOf({ values: given }: Series, series: Series): boolean {
  const { values, topics } = series;
  if (!isPower(series) || hasAny(topics, 'import', 'consumption') || values.length !== given.length)
    return false;
  const running = [...values.keys()].filter((row) => values[row]! > 0);
  const alone = running.filter((row) =>
    [row - 1, row + 1].every((near) => (given[near] ?? given[row]) === given[row]),
  );
  return alone.length < running.length / 10;
}

/** Adds the other ways from the grid to what was taken, and refuses where more may belong to it. */
function completed(taken: Series[], all: Series[], given: Series[], line?: number): Series[] {
  const others = all.filter((each) => !taken.includes(each) && !given.includes(each));
  const branches = others.filter(
    (each) => isBranch(each) && isElectricity(each) && !each.topics.has('export'),
  );
  if (taken.every(isBranch))
    return [...taken, ...branches.filter((each) => isPower(each) === isPower(taken[0] ?? each))];
  const hasOwnSupply =
    given.length > 0 ||
    others.some(({ topics }) => hasAny(topics, 'export', 'generation', 'onSite')) ||
    taken.some(({ values }) => values.some((value) => value < 0));
  const isWhole = taken.some(({ topics }) => hasAny(topics, 'import', 'grid', 'net'));
  const doubtful = others.filter((each) =>
    branches.includes(each) ? !isWhole : !hasOwnSupply && addsTo(taken, each),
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

/** Picks a source's import and export, and gives every other series the reason why it is left out. */
export function choose(source: Source, options: MeterOptions): Choice {
  const { columns, line, notices } = source;
  const series = withSubstitutes(source);
  const usable = series.filter((each) => isElectricity(each) && hasValues(each));
  function seriesCalled(name: ColumnChoice, flag: string): Series[] {
    const isCalled = (each: Series) => [each.column, ...each.labels].some((text) => isNamed(text, name));
    const byColumn = series.filter(({ column }) => isNamed(column, name));
    const byNumber = series.filter(({ cell }) => cell !== undefined && String(cell + 1) === String(name));
    const isNumberOnly = byColumn.length === 0 && byNumber.length > 0;
    const named = isNumberOnly ? byNumber : series.filter(isCalled);
    if (named.length > 0) return named;
    throw new GridlakeError(`the header has no column ${quoted(String(name))}`, {
      line,
      fix: `give --${flag}-column the name or the number of one of ${numberedColumns(columns.map(([each]) => each))}`,
    });
  }
  function flagged(flag: 'energy' | 'export', others: Series[] = []): Series[] | undefined {
    const names = [options[`${flag}Column`] ?? []].flat();
    if (names.length === 0) return undefined;
    const found = names.flatMap((name) => {
      const all = seriesCalled(name, flag);
      const named = all.some((each) => !others.includes(each))
        ? all.filter((each) => !others.includes(each))
        : all;
      if (named.length === 1) return named;
      // A column's rows may still be of several kinds, and devices may share a name that says nothing.
      const areDevices =
        new Set(named.map(({ meter }) => meter)).size === named.length && options.meter === 'all';
      if (areDevices) return named;
      return best(
        named.filter((each) => usable.includes(each)),
        flag === 'energy' ? rankAsTaken : (each) => rankAsGiven(each) + 1,
        flag,
        options,
        line,
      );
    });
    return [...new Set(found)];
  }
  const namedGiven = flagged('export');
  const namedTaken = flagged('energy', namedGiven);
  const isFree = (each: Series) => !namedTaken?.includes(each) && !namedGiven?.includes(each);
  const free = usable.filter((each) => isFree(each) && !namedGiven?.some((given) => isPowerOf(given, each)));
  const taken =
    namedTaken ??
    completed(
      best(free, rankAsTaken, 'energy', options, line),
      series.filter(hasValues),
      namedGiven ?? [],
      line,
    );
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
          options,
          line,
        ));

  if (!namedGiven && given.some(({ topics }) => !topics.has('export')))
    notices.push(`${listed(namesOf(given))} was taken as export to the grid`);
  for (const each of series) {
    if (taken.includes(each) || given.includes(each)) continue;
    if (each.topics.has('otherFuel')) each.leftOut = 'gas or another supply';
    else if (each.topics.has('notEnergy')) each.leftOut = 'by its name, no energy that was used';
    else each.leftOut = 'not chosen as import or export (--energy-column and --export-column choose)';
  }
  return { taken, given };
}
