import { GridlakeError } from '../base/errors.js';
import { counted, listed } from '../base/words.js';
import { type ColumnChoice, numberedColumns } from '../table/chosen-columns.js';
import { quoted } from '../table/refusals.js';
import { checkExport, checkNoLoad, checkOther } from './doubtful-labels.js';
import type { MeterOptions } from './meter-options.js';
import { completed } from './more-load.js';
import { best, isElectricity, isPower, namesOf, rankAsGiven, rankAsTaken } from './ranks.js';
import { countOf, type Series, type Source } from './series.js';
import { statedUnit } from './units.js';
import { hasAny, isNamed } from './words.js';

/** The series that add up to what was taken from the grid, and to what was given to it. */
export interface Choice {
  taken: Series[];
  given: Series[];
}

const hasValues = ({ values, failure }: Series): boolean =>
  failure !== undefined || values.some((value) => !Number.isNaN(value));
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

/** A row with a register's count at its start and at its end used their difference, unless it states its use. */
function subtractStarts(all: Series[]): void {
  for (const [at, from] of all.entries()) {
    const isBeside = ({ cell, lines }: Series) => cell !== from.cell && lines[0] === from.lines[0];
    const [until, ...others] = [...all.slice(at), ...all.slice(0, at)].filter(isBeside);
    if (!until || !from.topics.has('start') || !(until.topics.has('end') || /stop/i.test(until.column)))
      continue;
    if (!(from.ends ?? from.lengths) || isPower(from) || statedUnit(from) !== statedUnit(until)) continue;
    const used = until.values.map((value, row) => value - from.values[row]!);
    if (used.some((value) => value < 0)) continue;
    for (const { topics } of [from, until]) topics.add('register');
    if (others.length > 0) continue;
    until.topics = new Set([...until.topics].filter((topic) => topic !== 'register'));
    until.values = used;
    until.failure ??= from.failure;
    until.notices.push(`the use is ${quoted(until.column)} less ${quoted(from.column)}`);
  }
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
  return alone.length < running.length / 10 && running.length < values.length * 0.9;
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
  if (!namedTaken) subtractStarts(usable);
  const isFree = (each: Series) => !namedTaken?.includes(each) && !namedGiven?.includes(each);
  const exports = namedGiven ?? usable.filter((each) => rankAsGiven(each) > 1 && !isPower(each));
  const free = usable.filter((each) => isFree(each) && !exports.some((given) => isPowerOf(given, each)));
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

  const labelled = series.filter((each) => each.labels.length > 0 && !each.failure && hasValues(each));
  if (!namedGiven) for (const each of given) checkExport(taken, each, labelled, line);
  if (!namedGiven && taken.length === 0) checkNoLoad(labelled, given, line);
  if (!namedTaken)
    for (const each of series) if (!isElectricity(each)) checkOther(taken, each, labelled, line);
  const isUnopposed = ({ rowsOfOthers }: Series) =>
    rowsOfOthers && taken.every(({ labels }) => labels.length === 0);
  if (!namedGiven && given.some((each) => !each.topics.has('export') || isUnopposed(each)))
    notices.push(`${listed(namesOf(given))} was taken as export to the grid`);
  for (const each of series) {
    if (taken.includes(each) || given.includes(each)) continue;
    if (each.topics.has('otherFuel')) each.leftOut = 'gas or another supply';
    else if (each.topics.has('notEnergy')) each.leftOut = 'by its name, no energy that was used';
    else each.leftOut = 'not chosen as import or export (--energy-column and --export-column choose)';
  }
  return { taken, given };
}
