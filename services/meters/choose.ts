import { type Choice, GridlakeError } from '../base/errors.js';
import { listed } from '../base/words.js';
import { type ColumnChoice, numberedColumns } from '../table/chosen-columns.js';
import { quoted } from '../table/refusals.js';
import { best } from './best.js';
import { checkAgainstCounts, subtractStarts, withSubstitutes } from './companions.js';
import type { MeterOptions } from './meter-options.js';
import { checkAlikeMeters } from './one-meter.js';
import { pick, type Role } from './picks.js';
import {
  hasBothSigns,
  isBranch,
  isElectricity,
  isPower,
  isSigned,
  namesOf,
  rankAsGiven,
  rankAsTaken,
  saysEnergy,
} from './ranks.js';
import { doubtAbout } from './rivals.js';
import { countOf, countsRows, type Series, type Source } from './series.js';
import { hasAny, isNamed } from './words.js';

/** The series that add up to what a site took, to what it gave to the grid, and to what it generated. */
export type Roles = Record<Role, Series[]>;

const hasValues = (series: Series): boolean => series.failure !== undefined || countOf(series) > 0;

/** The columns of numbers whose names say nothing. */
export const unnamedChoices = ({ unnamed = [] }: Source): Choice[] =>
  unnamed.map((word) => ({ label: quoted(word), options: { energyColumn: [word] } }));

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

function seriesCalled(all: Series[], name: ColumnChoice): Series[] {
  const byNumber = all.filter(({ cell }) => cell !== undefined && String(cell + 1) === String(name));
  if (byNumber.length > 0 && !all.some(({ column }) => isNamed(column, name))) return byNumber;
  return all.filter((each) => [each.column, ...each.labels].some((text) => isNamed(text, name)));
}

/** The series that the flags name. Generation may be in a file of its own, so a source need not have it. */
function flaggedIn(source: Source, all: Series[], options: MeterOptions): Partial<Roles> {
  const roles: Partial<Roles> = {};
  for (const role of ['generation', 'export', 'energy'] as const) {
    const others = Object.values(roles).flat();
    const names = [options[`${role}Column`] ?? []].flat();
    const found = names.flatMap((name) => {
      const called = seriesCalled(all, name);
      if (called.length === 0 && (role === 'generation' || roles.generation?.length === all.length))
        return [];
      if (called.length === 0)
        throw new GridlakeError(`the header has no column ${quoted(String(name))}`, {
          line: source.line,
          fix: `give --${role}-column the name or the number of one of ${numberedColumns(source.columns.map(([each]) => each))}`,
        });
      const free = called.filter((each) => !others.includes(each));
      const named = free.length > 0 ? free : called;
      // A column's rows may still be of several kinds, and devices may share a name that says nothing.
      const areDevices =
        options.meter === 'all' && new Set(named.map(({ meter }) => meter)).size === named.length;
      if (named.length === 1 || areDevices) return named;
      const rank = role === 'energy' ? rankAsTaken : (each: Series) => rankAsGiven(each) + 1;
      return best(
        named.filter((each) => isElectricity(each) && hasValues(each)),
        rank,
        role,
        options,
        source.line,
      );
    });
    if (names.length > 0) roles[role] = [...new Set(found)];
  }
  return roles;
}

/** A name such as "Value" is enough only where no other column of numbers competes. */
function loadAmong(free: Series[], source: Source, options: MeterOptions): Series[] {
  const loads = free.filter((each) => rankAsTaken(each) > 0);
  const stated = loads.filter(saysEnergy);
  if (stated.length > 0) {
    const taken = best(stated, rankAsTaken, 'energy', options, source.line);
    const isAlike = (each: Series) => !each.topics.has('export') && isPower(each) === isPower(taken[0]!);
    const branches = taken.every(isBranch) ? free.filter((each) => isBranch(each) && isAlike(each)) : [];
    return [...new Set([...taken, ...branches])];
  }
  const numbers = loads.filter(({ values }) => !countsRows(values));
  const telling = numbers.filter(({ values }) => values.some((value) => value));
  const [first] = telling;
  if (!first) return [];
  const isAlone = telling.every(({ cell }) => cell === first.cell) && !source.unnamed?.length;
  if (isAlone && hasAny(first.topics, 'amount', 'register'))
    return best(telling, rankAsTaken, 'energy', options, source.line);
  throw new GridlakeError('no column is said to be energy or power, by its name or its unit', {
    line: source.line,
    fix: 'choose with --energy-column',
    choices: [
      ...unnamedChoices(source),
      ...telling.map((each) => pick('energy', [each])),
      pick('energy', telling),
    ],
  });
}

/** Gives a source's series their roles, and every other series the reason why it is left out. */
export function choose(source: Source, options: MeterOptions & { hasRoof?: boolean }): Roles {
  const { line, notices } = source;
  const all = withSubstitutes(source);
  const counts = subtractStarts(all.filter((each) => isElectricity(each) && hasValues(each)));
  const series = all.filter(({ leftOut }) => !leftOut);
  const flagged = { ...(options.hasRoof && { generation: [] }), ...flaggedIn(source, series, options) };
  // A column of export that goes both ways has what was taken in it too.
  if (!flagged.energy && flagged.export?.length === 1 && hasBothSigns(flagged.export[0]!)) {
    flagged.energy = flagged.export.splice(0);
    for (const each of flagged.energy) {
      each.values = each.values.map((value) => -value);
      each.topics = new Set([...each.topics, 'net']);
    }
  }
  const { generation = [] } = flagged;
  // A forecast is no candidate.
  const unflagged = series.filter(
    (each) =>
      hasValues(each) && !each.topics.has('comparison') && !Object.values(flagged).flat().includes(each),
  );
  const usable = unflagged.filter(isElectricity);
  const exports = flagged.export ?? usable.filter((each) => rankAsGiven(each) > 1 && !isPower(each));
  const free = usable.filter((each) => !exports.some((given) => isPowerOf(given, each)));
  const ownFigures = free.filter((each) => !counts.includes(each));
  const hasOwnFigure = ownFigures.some((each) => rankAsTaken(each) > 0 && !isPower(each));
  const taken = flagged.energy ?? loadAmong(hasOwnFigure ? ownFigures : free, source, options);
  for (const each of taken) for (const count of counts) checkAgainstCounts(each, count);
  if (taken.some((each) => generation.includes(each)))
    throw new GridlakeError(`${listed(namesOf(generation))} cannot be both the load and the generation`, {
      line,
      fix: 'give --energy-column and --generation-column different columns',
    });
  const isFromGrid = ({ topics }: Series) => hasAny(topics, 'import', 'grid', 'net');
  if (flagged.generation && !flagged.energy && taken.some(isFromGrid))
    throw new GridlakeError(
      `${listed(namesOf(taken))} came from the grid, so the site's generation is taken off it already`,
      {
        line,
        fix: 'leave out the generation. If this is all that the site used, name it with --energy-column',
      },
    );
  // A signed column has the export in it already, and so has a site's generation.
  const hasExport =
    flagged.generation ?? taken.some((each) => isSigned(each) && each.values.some((value) => value < 0));
  const rest = free.filter((each) => !taken.includes(each));
  const given = flagged.export ?? (hasExport ? [] : best(rest, rankAsGiven, 'export', options, line));

  const isUsed = (each: Series) => [taken, given, generation].some((role) => role.includes(each));
  const others = unflagged.filter(
    (each) =>
      !isUsed(each) &&
      (!counts.includes(each) || taken.every(isPower)) &&
      (free.includes(each) || !isElectricity(each)),
  );
  const doubt =
    !flagged.energy &&
    !flagged.generation &&
    doubtAbout({ taken, given: flagged.export ? [] : given, others, unnamed: unnamedChoices(source) });
  if (doubt)
    throw new GridlakeError(doubt.reason, {
      line,
      fix: 'choose with --energy-column',
      choices: doubt.choices,
    });

  if (options.meter === 'all' && !flagged.energy) checkAlikeMeters(taken, line);

  const isUnopposed = ({ rowsOfOthers }: Series) =>
    rowsOfOthers && taken.every(({ labels }) => labels.length === 0);
  if (!flagged.export && given.some((each) => !each.topics.has('export') || isUnopposed(each)))
    notices.push(`${listed(namesOf(given))} was taken as export to the grid`);
  for (const each of series.filter((each) => !isUsed(each))) {
    if (each.topics.has('otherFuel')) each.leftOut = 'gas or another supply';
    else if (each.topics.has('notEnergy')) each.leftOut = 'by its name, no energy that was used';
    else each.leftOut = 'not chosen as import or export (--energy-column and --export-column choose)';
  }
  return { energy: taken, export: given, generation };
}

/** A plant's output is its file's only column of energy, unless that is named as a load. */
export function chooseOutput(source: Source, options: MeterOptions): Roles {
  const series = source.series.filter(({ leftOut }) => !leftOut);
  const held = series.filter((each) => hasValues(each) && !countsRows(each.values));
  const stated = held.filter(
    (each) => saysEnergy(each) && isElectricity(each) && !each.topics.has('comparison'),
  );
  const isPlain = stated.length === 1 && !hasAny(stated[0]!.topics, 'import', 'consumption');
  const energy = flaggedIn(source, series, options).energy ?? (isPlain ? stated : undefined);
  if (!energy)
    throw new GridlakeError('it is not clear which column is the output', {
      line: source.line,
      fix: 'choose with --energy-column',
      choices: [
        ...unnamedChoices(source),
        ...held.map((each) => pick('energy', [each])),
        pick('energy', stated),
      ],
    });
  for (const each of series) if (!energy.includes(each)) each.leftOut = "not the contract's output";
  return { energy, export: [], generation: [] };
}
