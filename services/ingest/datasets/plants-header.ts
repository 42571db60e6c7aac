import { type Aliases, matchNames, placeFields, simplify } from '../../table/header.js';

const ALIASES = {
  country_code: [/^countrycode$/, /^country$/],
  country: [/^country(long|name)$/, /^country$/],
  plant_id: [/^gppdidnr$/, /^plantid$/],
  name: [/^name$/],
  fuel: [/^primaryfuel$/, /^fuel1$/, /^fuel$/],
  capacity_mw: [/^capacitymw$/],
  latitude: [/^latitude$/],
  longitude: [/^longitude$/],
  commissioning_year: [/^commissioningyear$/],
  owner: [/^owner$/],
  source: [/^source$/],
  // Version 1.3 estimates five years, and 2017 is the last.
  estimated_generation_gwh: [/^estimatedgenerationgwh2017$/, /^estimatedgenerationgwh$/],
} satisfies Aliases<string>;

export type PlantField = keyof typeof ALIASES;

// A list of plants replaces the lake's whole, so it must be WRI's or the lake's own, and no other or a result.
const TELLING_NAMES = /^(gppdidnr|countrylong|primaryfuel|fuel1)$/;

/** True also for a header that lacks something, so that a broken file is refused and not passed over. */
export function isPlantsHeader(names: readonly string[]): boolean {
  const simple = names.map(simplify);
  const isOurs = ['countrycode', 'plantid', 'capacitymw'].every((name) => simple.includes(name));
  return (
    (isOurs || simple.some((name) => TELLING_NAMES.test(name))) &&
    Object.keys(matchNames(simple, ALIASES)).length >= 4
  );
}

export function placePlants(names: readonly string[], line: number): Partial<Record<PlantField, number>> {
  const found = matchNames(names.map(simplify), ALIASES);
  // To WRI, `country` is the code. To the lake it is the name.
  if (found.country?.[0] === found.country_code?.[0]) delete found.country;
  const required = { country_code: '"country"', capacity_mw: '"capacity_mw"', fuel: '"primary_fuel"' };
  return placeFields<PlantField>(names, found, required, line);
}
