// What a name in a table of generation says. A name with any word too many says nothing, so "Wind forecast" is no wind.
import { isNames } from '../../ingest/datasets/recognise.js';
import type { TableOptions } from '../../ingest/datasets/table-options.js';
import { type Fuel, FUELS } from '../../lake/datasets.js';
import { cellsChosen } from '../../table/chosen-columns.js';
import { eiaMeanings } from '../publishers/eia-columns.js';
import { ENERGY_CHARTS_MEANINGS } from '../publishers/energy-charts.js';
import { NESO_FUELS } from '../publishers/neso.js';

export type Role = Fuel | 'none';

const PUBLISHERS = [ENERGY_CHARTS_MEANINGS, eiaMeanings('')];
/** A lone W may be the west, so it counts only where `allWords` spells it out. */
const UNIT = /^(?!w$)([kmgtp]|kilo|mega|giga|tera|peta|)(?:w|watts?)(h|hours?|)$/;
const MEGAWATTS_IN: Record<string, number> = { '': 1e-6, k: 1e-3, m: 1, g: 1e3, t: 1e6, p: 1e9 };
/** These only say that it is an amount of generation. */
const FILLER =
  /^(%|perc|pct|percent|actual|aggregated|generation|gen|production|output|net|power|energy|from|and|of|in|calculated|original|resolution)$/;

/** Such a name is never read as the generation of a long table, and leaving it out is offered in a wide one. */
export const SEEMS_NO_GENERATION =
  /forecast|^(?!.*(coal|gas|oil)).*import|export|exchange|interchange|demand|load|consumption|charging|capacity|availab|outage|emission|price|^(unnamed.*|index|id|year|month|day|hour|)$/i;

const allWords = (name: string): string[] =>
  name
    .normalize('NFKC')
    .replace(/([a-z]{2})([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/^w$|[([]w[)\]]/, ' watt ')
    .replace(/(watt|\b[kmgtp]w)[ ·-](h|hours?)\b/, '$1h')
    .match(/[\p{L}\d]+|[%\p{Sc}]/gu) ?? [];

export const withoutUnit = (name: string): string =>
  allWords(name)
    .filter((word) => !UNIT.test(word))
    .join(' ');

const wordsOf = (name: string): string[] =>
  allWords(name)
    .map((word) => word.replace(/(?<=\w{3}[^s])s$/, ''))
    .filter((word) => !FILLER.test(word) && !UNIT.test(word));

const KNOWN = [
  ...FUELS.map((fuel): [string, Role] => [fuel, fuel]),
  ...NESO_FUELS,
  ...PUBLISHERS.flatMap(({ fuels, storage, load, balance, others }) => [
    ...fuels,
    ...[...storage, ...load, ...Object.values(balance), ...others].map((name) => [name, 'none'] as const),
  ]),
  ['Hydro run-of-river and poundage', 'hydro'] as const,
  ['Solar PV photovoltaic', 'solar'] as const,
].map(([name, role]) => ({ words: wordsOf(name), role }));

const TELLING = [...FUELS, 'lignite', 'peat', 'petroleum', 'river', 'pv', 'photovoltaic', 'pumped'];

/** A part of a known name will do if it tells one fuel, as "Hard coal" does. "Fossil" and "Coal and gas" do not. */
const tellsOneFuel = (words: string[]): boolean =>
  words.some((word) => TELLING.includes(word)) &&
  FUELS.filter((fuel) => words.includes(fuel)).length <= 1 &&
  (words.includes('pumped') || !words.some((word) => /storage|battery/.test(word)));

/** The role of the shortest of the publishers' names that has all the words of this one. */
export function roleOfName(name: string): Role | undefined {
  const words = wordsOf(name);
  const [best] = KNOWN.filter((known) => words.every((word) => known.words.includes(word))).sort(
    (a, b) => a.words.length - b.words.length,
  );
  const isWhole = best?.words.length === words.length;
  return words.length > 0 && (isWhole || tellsOneFuel(words)) ? best?.role : undefined;
}

export interface Unit {
  /** To megawatts, or megawatt-hours. Undefined for a percentage. */
  scale?: number;
  isEnergy: boolean;
}

export function unitOfName(name: string): Unit | undefined {
  const words = allWords(name);
  if (words.some((word) => /^(%|perc|pct|percent)$/.test(word))) return { isEnergy: false };
  const [, prefix, hours] = words.map((word) => UNIT.exec(word)).find(Boolean) ?? [];
  return prefix === undefined ? undefined : { scale: MEGAWATTS_IN[prefix.charAt(0)], isEnergy: hours !== '' };
}

/** Of a cell that has a unit and nothing else. */
export const unitOfCell = (text?: string | null): Unit | undefined =>
  text && allWords(text).length === 1 ? unitOfName(text) : undefined;

export const givenFuels = ({ fuel = [] }: TableOptions): { name: string; role: Role }[] =>
  [fuel].flat().map((given) => {
    const at = given.lastIndexOf('=');
    return { name: given.slice(0, at).trim(), role: given.slice(at + 1) as Role };
  });

/** The names that --fuel means: as any column is chosen, or else by their first words. */
export function namesMeant(names: readonly string[], given: string): string[] {
  const start = `${allWords(given).join(' ')} `;
  const cells = cellsChosen(names, given);
  if (cells.length > 0) return cells.map((cell) => names[cell]!);
  return names.filter((name) => `${allWords(name).join(' ')} `.startsWith(start));
}

export const isFuel = (role: Role | undefined): role is Fuel => role !== undefined && role !== 'none';

export function isFuelHeader(names: string[], options: TableOptions): boolean {
  if (names.filter(Boolean).length < 2 || !isNames(names)) return false;
  const count = (test: (name: string) => unknown): number => names.filter(test).length;
  const isWide = count((name) => isFuel(roleOfName(name))) >= 2 || count(unitOfName) >= 3;
  const isLong = count((name) => /fuel|type|technology|source/i.test(name)) > 0 && count(saysAmount) > 0;
  const given = givenFuels(options);
  // The labels of a long table are below the header, whose own names may be in any language.
  const isNamed =
    given.some(({ name }) => namesMeant(names, name).length > 0) ||
    (given.length > 0 && names.length >= 3 && names.every(Boolean));
  return isWide || (isLong && names.length >= 3) || isNamed;
}

const saysAmount = (name: string): boolean =>
  unitOfName(name) !== undefined || /^(value|generation|output|quantity)$/i.test(name);

/** As "Net generation" and "MW" do, and "Available (MW)" and "Generation (%)" do not. */
export const saysOnlyGeneration = (name: string): boolean =>
  wordsOf(name).length === 0 &&
  (unitOfName(name) ? unitOfName(name)!.scale !== undefined : /gen|output|production/i.test(name));

/** A share is no rival to an amount. */
export const mayBeAmount = (name: string): boolean =>
  unitOfName(name) ? unitOfName(name)!.scale !== undefined : saysAmount(name) || saysOnlyGeneration(name);

/** The whole name counts, as "Plant status" names no plant. */
export const saysPlant = (name: string): boolean =>
  /^(power|generating|generation)?(plant|station|generator|unit|facility)(id|name|code|no|number)?$/.test(
    allWords(name).join(''),
  );
