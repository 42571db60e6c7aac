// A series is taken unasked only if every other one is accounted for: it agrees with it, lies within it, or is plainly
// something else. Each check here returns the question to ask where that is not so.
import type { Choice } from '../base/errors.js';
import { HOUR_MS } from '../base/durations.js';
import { listed } from '../base/words.js';
import { usualStep } from '../table/steps.js';
import { amount, kwhOf } from './account.js';
import { isVagueImport, mayBeDepartment } from './departments.js';
import { both, netting, pick } from './picks.js';
import {
  hasBothSigns,
  isBranch,
  isElectricity,
  isPower,
  isSigned,
  namesOf,
  rankAsTaken,
  saysEnergy,
} from './ranks.js';
import { areInStep, countOf, type Series, sumOf } from './series.js';
import { sharedTimes } from './shapes/side-by-side.js';
import { kilosOf, statedUnit } from './units.js';
import { hasAny } from './words.js';

export interface Doubt {
  reason: string;
  choices: Choice[];
}

/** What the names suggest, and the series that they leave over. */
export interface Guess {
  taken: Series[];
  given: Series[];
  others: Series[];
  /** The columns of numbers whose names say nothing. */
  unnamed: Choice[];
}

/** Samples of power miss some of what a counter has. */
const TOLERANCE = 0.15;

const named = (series: Series[]): string => listed(namesOf(series));
const totalOf = (all: Series[]): number => all.reduce((sum, each) => sum + (kwhOf(each) ?? NaN), 0);
const isNear = (a: number, b: number, scale = a): boolean => !(Math.abs(a - b) > TOLERANCE * Math.abs(scale));
const isFromGrid = (taken: Series[]): boolean =>
  taken.some(({ topics }) => hasAny(topics, 'import', 'grid', 'net'));
const isGeneration = ({ topics }: Series): boolean =>
  hasAny(topics, 'generation', 'sun') && !hasAny(topics, 'export', 'branch');

/** The share of a series' readings above 0 for which `test` holds, given what was taken then in the same unit. */
function shareOf(other: Series, taken: Series[], test: (value: number, taken: number) => boolean): number {
  const [scale, ...scales] = [other, ...taken].map((each) => kilosOf(statedUnit(each) ?? 'kWh'));
  const takenAt = (row: number) =>
    taken.reduce((sum, { values }, at) => sum + (values[row] || 0) * scales[at]!, 0);
  const rows = [...other.values.keys()].filter((row) => Math.abs(other.values[row]!) > 0);
  return rows.filter((row) => test(Math.abs(other.values[row]!) * scale!, takenAt(row))).length / rows.length;
}

/** Import falls to 0 while a site generates more than it uses. Its whole consumption never does. */
const stopsDuring = (taken: Series[], supply: Series): boolean =>
  taken.every((each) => areInStep(each, supply))
    ? shareOf(supply, taken, (_, kwh) => kwh <= 0) > 0.1
    : taken.every(({ stamps }) => sharedTimes(stamps.times, supply.stamps.times) === 0);

/** Whether a series is energy of the same kind as what was taken, or may be what the site generated. */
function isCandidate(series: Series, taken: Series[]): boolean {
  const { topics } = series;
  const [first] = taken as [Series];
  if (hasAny(topics, 'notEnergy', 'export', 'net', 'register', 'total', 'supplied')) return false;
  if (topics.has('otherFuel') && !topics.has('appliance')) return false;
  if (isGeneration(series)) return true;
  const isOtherRows = taken.some(({ cell, meter }) => cell === series.cell && meter === series.meter);
  const isOtherResolution = countOf(series) * 2 <= countOf(first) && isNear(sumOf(first), sumOf(series));
  const isAlike =
    isPower(series) === isPower(first) && (statedUnit(series) !== undefined || !statedUnit(first));
  return saysEnergy(series) && isAlike && !isOtherRows && !isOtherResolution;
}

/** Only an import is known to hold the columns beside it, or a total that they add up to, and only if it is never less. */
function rivalsOf({ taken, given, others }: Guess): Series[] {
  const candidates = others.filter((each) => isCandidate(each, taken));
  const supplies = [...given.filter((each) => sumOf(each) !== 0), ...candidates.filter(isGeneration)];
  const isImport =
    (isFromGrid(taken) && !taken.some(isVagueImport)) || supplies.some((each) => stopsDuring(taken, each));
  const isTotal =
    taken.every(({ topics }) => topics.has('total')) &&
    supplies.length === 0 &&
    isNear(totalOf(taken), totalOf(candidates));
  if (!isImport && !isTotal) return [...new Set([...supplies.filter(isGeneration), ...candidates])];
  // Beside a battery, a net may be the battery's own.
  const hasStore = candidates.some((each) => rankAsTaken(each) === 0 && !isGeneration(each));
  if (hasStore && taken.every(({ topics }) => topics.has('net'))) return candidates;
  // No site imports more than it uses.
  const uses = candidates.filter(({ topics }) => topics.has('consumption') && !topics.has('tariff'));
  const isLess = (each: Series) => totalOf([each]) < (1 - TOLERANCE) * totalOf(taken);
  if (!isTotal && uses.length > 0 && uses.every(isLess)) return uses;
  // With power of its own, a site uses more than it imports.
  const hasSupply = supplies.length > 0 || taken.some(({ values }) => values.some((value) => value < 0));
  const isPartOfImport = (each: Series) =>
    each.topics.has('grid') ||
    (rankAsTaken(each) > 0 && (each.topics.has('tariff') || !(hasSupply || each.topics.has('site'))));
  const exceeds = (each: Series) =>
    taken.every((one) => areInStep(one, each)) &&
    shareOf(each, taken, (value, kwh) => value > 1.05 * Math.abs(kwh)) > 0.1;
  return candidates.filter((each) => isPartOfImport(each) && exceeds(each));
}

function competition(guess: Guess): Doubt | undefined {
  const { taken } = guess;
  const rivals = rivalsOf(guess);
  if (rivals.length === 0) return undefined;
  const loads = rivals.filter((each) => rankAsTaken(each) > 0 || hasAny(each.topics, 'appliance', 'branch'));
  const peers = loads.filter((each) => rankAsTaken(each) === rankAsTaken(taken[0]!));
  // A column that names no use may be generation under a name that is not known.
  const known = rivals.filter(isGeneration);
  const supplies = known[0]
    ? [known]
    : rivals.filter((each) => rankAsTaken(each) <= 1 && !isBranch(each)).map((each) => [each]);
  // Beside "Office", "Production" may be a hall.
  const halls = rankAsTaken(taken[0]!) === 1 ? known.filter(({ topics }) => !topics.has('sun')) : [];
  const wholes = [taken, ...loads.map((each) => [each])];
  return {
    reason: `the names do not say which of ${named([...taken, ...rivals])} came from the grid`,
    choices: [
      ...(known[0] ? wholes : [taken])
        .filter((whole) => !whole.some(isSigned))
        .flatMap((whole) => supplies.map((own) => netting(whole, own))),
      ...(taken.some(({ topics }) => topics.has('total')) ? [] : [peers, loads, halls]).flatMap((more) =>
        more[0] ? pick('energy', [...taken, ...more]) : [],
      ),
      ...wholes.map((whole) => pick('energy', whole, `${named(whole)} as what came from the grid`)),
    ],
  };
}

/** Which way a signed column counts. Nothing is exported while nothing is generated. */
function sign({ taken, given, others }: Guess): Doubt | undefined {
  const supply = others.find((each) => isGeneration(each) && areInStep(each, taken[0]!));
  const whileIdle = ({ values }: Series) =>
    values.reduce((sum, value, row) => sum + (supply!.values[row]! > 0 ? 0 : value || 0), 0);
  const signed =
    given.find(hasBothSigns) ?? taken.find((each) => supply && hasBothSigns(each) && whileIdle(each) < 0);
  return (
    signed && {
      reason: `the positive values of ${named([signed])} may be export, and the negative ones what came from the grid`,
      choices: [pick('export', [signed], `the positive values of ${named([signed])}`), pick('energy', taken)],
    }
  );
}

/** Beside a bare "Power", what was charged is more likely the same load than a battery's. */
const isChargeOf = (taken: Series[], each: Series): boolean =>
  taken.every((one) => isPower(one) && rankAsTaken(one) === 1) &&
  each.topics.has('onSite') &&
  !hasAny(each.topics, 'sun', 'export');

/** The power of a session or a bill is as often a rating or a peak as a mean, so any other column may be its energy. */
function rating({ taken, others, unnamed }: Guess): Doubt | undefined {
  const isLong = ({ isSessions, stamps, ends }: Series) =>
    isSessions || (ends ? ends.times[0]! - stamps.times[0]! : usualStep(stamps.times)) > HOUR_MS;
  const mayBeRating = (each: Series) => isPower(each) && !/mean|av(era)?g/i.test(each.column) && isLong(each);
  const bare = others.filter((each) => isElectricity(each) && !isPower(each) && !statedUnit(each));
  const choices = [...bare.map((each) => pick('energy', [each])), ...unnamed];
  if (choices.length === 0 || !taken.every(mayBeRating)) return undefined;
  return {
    reason: `${named(taken)} may be a rating or a peak, and the energy in ${listed(choices.map(({ label }) => label))}`,
    choices: [...choices, pick('energy', taken)],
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
      ([1, rank].includes(rankAsTaken(each)) || isChargeOf(taken, each)) &&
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

/** A name or a label such as "Gas" or "Maximum" does not set aside what only fills the gaps in the load. */
const fillsGaps = (taken: Series[], other: Series): boolean =>
  !other.failure &&
  !isElectricity(other) &&
  taken.some(
    (each) =>
      each.meter === other.meter &&
      statedUnit(each) === statedUnit(other) &&
      (each.cell === other.cell
        ? other.rowsOfOthers || sharedTimes(each.stamps.times, other.stamps.times) === 0
        : statedUnit(each) && areInStep(each, other) && shareOf(other, taken, (_, kwh) => kwh === 0) > 0.9),
  );

function vagueLabels({ taken, given, others }: Guess): Doubt | undefined {
  const vague = given.filter((each) => mayBeDepartment(each, taken));
  const more = others.filter((each) => fillsGaps(taken, each));
  if (vague.length + more.length === 0) return undefined;
  return {
    reason: `${named([...vague, ...more])} may be load that is not in ${named(taken)}`,
    choices: [
      pick('energy', [...taken, ...vague, ...more]),
      vague[0] ? both(pick('energy', taken), pick('export', vague)) : pick('energy', taken),
    ],
  };
}

export function doubtAbout(guess: Guess): Doubt | undefined {
  // A column of zeros changes nothing.
  const others = guess.others.filter((each) => sumOf(each) !== 0);
  for (const check of guess.taken.length > 0 ? [sign, vagueLabels, disagreement, rating, competition] : []) {
    const doubt = check({ ...guess, others });
    if (doubt) return doubt;
  }
  return undefined;
}
