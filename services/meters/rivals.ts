// A series is taken unasked only if every other one is accounted for: it agrees with it, lies within it, or is plainly
// something else. Each check here returns the question to ask where that is not so.
import type { Choice } from '../base/errors.js';
import { listed } from '../base/words.js';
import { amount, kwhOf } from './account.js';
import { both, pick } from './picks.js';
import { isBranch, isElectricity, isPower, isSigned, namesOf, rankAsTaken, saysEnergy } from './ranks.js';
import { shapeOf } from './running-totals.js';
import { type Series, sumOf } from './series.js';
import { sharedTimes } from './shapes/side-by-side.js';
import { kilosOf, statedUnit, unitIn } from './units.js';
import { hasAny, topicsOf } from './words.js';

export interface Doubt {
  reason: string;
  choices: Choice[];
}

/** What the names suggest, and the series that they leave over. */
export interface Guess {
  taken: Series[];
  given: Series[];
  others: Series[];
}

/** Samples of power miss some of what a counter has. */
const TOLERANCE = 0.15;

const named = (series: Series[]): string => listed(namesOf(series));
const totalOf = (all: Series[]): number => all.reduce((sum, each) => sum + (kwhOf(each) ?? NaN), 0);
const isNear = (a: number, b: number, scale = a): boolean => !(Math.abs(a - b) > TOLERANCE * Math.abs(scale));
const isCounter = (series: Series): boolean =>
  !isPower(series) && !series.isSessions && shapeOf(series) === 'total';
const isFromGrid = (taken: Series[]): boolean =>
  taken.some(({ topics }) => hasAny(topics, 'import', 'grid', 'net'));
const isGeneration = ({ topics }: Series): boolean =>
  hasAny(topics, 'generation', 'sun') && !hasAny(topics, 'export', 'branch');
const areInStep = (one: Series, other: Series): boolean =>
  one.lines.length === other.lines.length && one.meter === other.meter;

/** A name such as "Energy" says what a column holds, but not which way it went. */
function vagueName({ taken, others }: Guess): Doubt | undefined {
  if (taken.some((series) => rankAsTaken(series) > 2)) return undefined;
  const rivals = others.filter(
    (each) => isElectricity(each) && saysEnergy(each) && !each.topics.has('export'),
  );
  if (!rivals.some((each) => rankAsTaken(each) === 0)) return undefined;
  const loads = [...taken, ...rivals].filter((each) => rankAsTaken(each) > 0);
  const generation = rivals.filter(isGeneration);
  const appliances = rivals.filter(({ topics }) => topics.has('appliance'));
  const wholes = loads.filter((each) => generation[0] && !isSigned(each));
  return {
    reason: `the names do not say which of ${named([...taken, ...rivals])} came from the grid`,
    choices: [
      ...(taken.length > 1 ? [pick('energy', taken)] : []),
      ...loads.map((each) => pick('energy', [each], `${named([each])} as what came from the grid`)),
      ...(appliances[0] ? [pick('energy', [...taken, ...appliances])] : []),
      ...wholes.map((each) => both(pick('energy', [each]), pick('generation', generation))),
    ],
  };
}

/** Import falls to 0 while a site generates more than it uses. Its whole consumption never does. */
function wholeOrImport({ taken, given, others }: Guess): Doubt | undefined {
  const generation = [...given, ...others].filter(
    (each) => isGeneration(each) && isElectricity(each) && sumOf(each) !== 0,
  );
  const [first] = generation;
  if (!first || isFromGrid(taken)) return undefined;
  const running = [...first.values.keys()].filter((row) => Math.abs(first.values[row]!) > 0);
  const isIdle = (row: number) => taken.every(({ values }) => !(values[row]! > 0));
  const isImport = taken.every((each) => areInStep(each, first))
    ? running.filter(isIdle).length > running.length / 10
    : taken.every(({ stamps }) => sharedTimes(stamps.times, first.stamps.times) === 0);
  if (isImport) return undefined;
  const load = pick('energy', taken);
  return {
    reason: `${named(taken)} may be all that the site used, part of it from ${named(generation)}, or only what came from the grid`,
    choices: [
      both({ ...load, label: `${load.label} as the whole use` }, pick('generation', generation)),
      { ...load, label: `${load.label} as what came from the grid` },
    ],
  };
}

/** Power and its counter measure the same, as do an interval's energy and a register. So do a net and its parts. */
function disagreement({ taken, given, others }: Guess): Doubt | undefined {
  const rank = Math.max(...taken.map(rankAsTaken));
  const alike = others.filter(
    (each) => isElectricity(each) && statedUnit(each) && !each.topics.has('appliance'),
  );
  const views = alike.filter(
    (each) =>
      [1, rank].includes(rankAsTaken(each)) &&
      (isPower(each) !== isPower(taken[0]!) || each.topics.has('register')),
  );
  const nets = alike.filter((each) => each.topics.has('net') && rankAsTaken(each) > 0);
  if (views.length + nets.length === 0) return undefined;
  const used = totalOf(taken);
  const balances = [used, used - totalOf(given), used - totalOf(others.filter(isGeneration))].filter(
    Number.isFinite,
  );
  if (balances.length === 0) return undefined;
  const agrees = (kwh: number) => balances.some((balance) => isNear(Math.abs(balance), Math.abs(kwh), used));
  const rivals = [views, nets].find(
    (all) => all.length > 0 && !agrees(totalOf(all)) && !all.some((each) => agrees(totalOf([each]))),
  );
  if (!rivals) return undefined;
  return {
    reason: `${named(taken)} gives ${amount(used)} kWh, which does not agree with ${amount(totalOf(rivals))} kWh in ${named(rivals)}`,
    choices: [pick('energy', taken), ...rivals.map((each) => pick('energy', [each]))],
  };
}

/** Whether a column has use that the chosen ones cannot include: in their gaps, or more than all of them. */
function addsTo(taken: Series[], other: Series): boolean {
  const { topics, values } = other;
  const [unit, isWhole] = [statedUnit(other), isFromGrid(taken)];
  const isComparable = (each: Series) =>
    areInStep(each, other) &&
    isPower(each) === isPower(other) &&
    each.column !== other.column &&
    !statedUnit(each) === !unit;
  const isAppliance = topics.has('appliance') && !isWhole && unit !== undefined;
  const drawsOnGrid = topics.has('grid') && topics.has('onSite') && !hasAny(topics, 'export', 'generation');
  const mayBeLoad = (rankAsTaken(other) > 0 && !topics.has('otherFuel')) || drawsOnGrid || isAppliance;
  if (!mayBeLoad || !taken.every(isComparable) || hasAny(topics, 'net', 'register', 'total', 'supplied'))
    return false;
  if ((!unit && !hasAny(topics, 'consumption', 'import', 'tariff')) || [other, taken[0]!].some(isCounter))
    return false;
  if (isAppliance && isElectricity(other) && taken.every((each) => each.topics.has('appliance'))) return true;
  const [scale, ...scales] = [other, ...taken].map((each) => kilosOf(statedUnit(each) ?? 'kWh'));
  let [used, above, inGaps] = [0, 0, 0];
  values.forEach((value, row) => {
    if (!(value > 0)) return;
    const sum = Math.abs(taken.reduce((all, each, at) => all + (each.values[row] || 0) * scales[at]!, 0));
    used++;
    if (sum === 0) inGaps++;
    if (value * scale! > sum * 1.05) above++;
  });
  // With power of its own, a site uses more than it imports.
  const isSite = isWhole && topics.has('site') && !topics.has('tariff') && !drawsOnGrid;
  return topics.has('notEnergy') || isSite ? inGaps > used * 0.9 : above > used / 10;
}

/** Rows are no other supply by their label alone, if they only fill the gaps between those that were taken. */
const fillsGaps = (taken: Series[], other: Series): boolean =>
  other.labels.length > 0 &&
  !other.failure &&
  !isElectricity(other) &&
  taken.some(
    (each) =>
      each.cell === other.cell &&
      each.meter === other.meter &&
      statedUnit(each) === statedUnit(other) &&
      (other.rowsOfOthers || sharedTimes(each.stamps.times, other.stamps.times) === 0),
  );

/** "Export warehouse" and "Return shift" may be no export, though "Return to grid" is. */
function isVagueExport({ labels }: Series): boolean {
  const isStrange = (word: string) =>
    !/^(.{0,2}|fee?d|active|the)$/i.test(word) &&
    !unitIn(word) &&
    [...topicsOf(word)].every((topic) => topic === 'activity');
  return labels.some((label) => topicsOf(label).has('export') && label.split(/\P{L}+/u).some(isStrange));
}

function moreLoad({ taken, given, others }: Guess): Doubt | undefined {
  const hasOwnSupply =
    given.length > 0 ||
    others.some(
      ({ topics }) =>
        hasAny(topics, 'export', 'generation', 'sun') || (topics.has('onSite') && !topics.has('appliance')),
    ) ||
    taken.some((each) => isSigned(each) && each.values.some((value) => value < 0));
  const isNamedImport = taken.some(({ labels }) =>
    hasAny(topicsOf(labels.join(' ')), 'import', 'consumption', 'grid'),
  );
  const vague = isNamedImport
    ? []
    : given.filter((each) => isVagueExport(each) && taken.some(({ cell }) => cell === each.cell));
  const more = others.filter(
    (each) =>
      fillsGaps(taken, each) ||
      (isBranch(each) && isElectricity(each) && !each.topics.has('export') && !isFromGrid(taken)) ||
      ((!hasOwnSupply || hasAny(each.topics, 'grid', 'tariff')) && addsTo(taken, each)),
  );
  if (vague.length + more.length === 0) return undefined;
  return {
    reason: `${named([...vague, ...more])} may be load that is not in ${named(taken)}`,
    choices: [
      pick('energy', [...taken, ...vague, ...more]),
      vague[0] ? both(pick('energy', taken), pick('export', vague)) : pick('energy', taken),
      ...more.map((each) => pick('energy', [each])),
    ],
  };
}

export function doubtAbout(guess: Guess): Doubt | undefined {
  // A column of zeros changes nothing.
  const others = guess.others.filter((each) => sumOf(each) !== 0);
  for (const check of guess.taken.length > 0 ? [vagueName, wholeOrImport, disagreement, moreLoad] : []) {
    const doubt = check({ ...guess, others });
    if (doubt) return doubt;
  }
  return undefined;
}
