// Emission factors in gCO2eq/kWh, rounded.
// Source: Electricity Maps' open configuration (github.com/electricitymaps/electricitymaps-contrib), as of
// August 2026. Each is the zone's newest up to 2024, or else the configuration's default.

import { type Fuel, FUELS } from '../../lake/datasets.js';
import { AUTHORITIES_2023, UPSTREAM } from './factors-us.js';

type Factor = readonly [direct: number, lifecycle: number];

export type Factors = Record<Fuel, Factor> & {
  /** The part of the unknown fuels that counts as carbon-free and renewable. */
  cleanUnknown: number;
};

type Row = readonly [
  coal: Factor,
  gas: Factor,
  oil: Factor,
  unknown: Factor,
  hydro: number,
  nuclear: number,
  solar: number,
  wind: number,
];

/** A lone number is life cycle: that fuel emits nothing directly. */
// prettier-ignore
const EUROPE_2024: Record<string, Row> = {
  //         coal          gas         oil           unknown     hydro, nuclear, solar, wind
  AT:       [[1076, 1187], [351, 471], [869, 1113],  [575, 700], 11, 5, 31, 13],
  BE:       [[1049, 1109], [386, 506], [869, 1113],  [575, 700], 11, 5, 36, 13],
  BG:       [[1144, 1204], [396, 516], [926, 1170],  [575, 700], 11, 5, 28, 13],
  CH:       [[760, 820],   [370, 490], [406, 650],   [87, 165],  24, 12, 30, 11],
  CY:       [[1049, 1109], [396, 516], [869, 1113],  [575, 700], 11, 5, 26, 13],
  CZ:       [[993, 1053],  [371, 491], [926, 1170],  [575, 700], 11, 5, 34, 13],
  DE:       [[1080, 1140], [401, 521], [869, 1113],  [575, 700], 11, 5, 35, 13],
  DK:       [[866, 926],   [331, 451], [1392, 1636], [575, 700], 11, 5, 36, 13],
  EE:       [[804, 864],   [396, 516], [851, 1095],  [575, 700], 11, 5, 37, 13],
  ES:       [[1472, 1532], [411, 531], [869, 1113],  [575, 700], 11, 5, 26, 13],
  FI:       [[962, 1022],  [309, 429], [869, 1113],  [575, 700], 11, 5, 45, 13],
  FR:       [[977, 1037],  [411, 531], [890, 1134],  [575, 700], 11, 5, 30, 13],
  'GB-NIR': [[760, 820],   [396, 516], [869, 1113],  [575, 700], 11, 12, 45, 13],
  GR:       [[1565, 1625], [392, 512], [926, 1170],  [575, 700], 11, 5, 26, 13],
  HR:       [[1049, 1109], [396, 516], [869, 1113],  [575, 700], 11, 5, 29, 13],
  HU:       [[1221, 1281], [405, 525], [836, 1080],  [575, 700], 11, 5, 31, 13],
  IE:       [[980, 1040],  [405, 525], [831, 1075],  [575, 700], 11, 5, 42, 13],
  IT:       [[1015, 1075], [400, 520], [905, 1149],  [575, 700], 11, 5, 26, 13],
  LT:       [[1049, 1109], [375, 495], [926, 1170],  [575, 700], 11, 5, 37, 13],
  LU:       [[1076, 1136], [396, 516], [926, 1170],  [575, 700], 11, 5, 45, 13],
  LV:       [[1049, 1109], [370, 490], [869, 1113],  [575, 700], 11, 5, 37, 13],
  MT:       [[1049, 1109], [396, 516], [869, 1113],  [575, 700], 11, 5, 45, 13],
  NL:       [[757, 817],   [363, 483], [926, 1170],  [575, 700], 11, 5, 36, 13],
  PL:       [[1020, 1080], [390, 510], [869, 1113],  [575, 700], 11, 5, 35, 13],
  PT:       [[1076, 1118], [382, 502], [926, 1170],  [575, 700], 11, 5, 26, 13],
  RO:       [[991, 1051],  [563, 683], [869, 1113],  [575, 700], 11, 5, 30, 13],
  SE:       [[1049, 1109], [260, 380], [597, 841],   [29, 258],  11, 5, 41, 13],
  SI:       [[996, 1056],  [396, 516], [869, 1113],  [575, 700], 11, 5, 31, 13],
  SK:       [[775, 835],   [362, 482], [869, 1113],  [575, 700], 11, 5, 33, 13],
};
const US_2024: Row = [[990, 1050], [406, 526], [804, 1048], [575, 700], 24, 12, 26, 11];

/** The configuration's defaults, which hold for every zone. Life cycle is the IPCC's median of 2014. */
const EVERYWHERE = { biomass: [0, 230], geothermal: [0, 38] } as const;

const factorsOf = ([coal, gas, oil, unknown, hydro, nuclear, solar, wind]: Row): Factors => ({
  ...{ coal, gas, oil, unknown },
  hydro: [0, hydro],
  nuclear: [0, nuclear],
  solar: [0, solar],
  wind: [0, wind],
  ...EVERYWHERE,
  cleanUnknown: 0,
});

/** The national factors serve for the sum, and for an authority that has none of its own. */
export function usFactors(authority = ''): Factors {
  const [national, own] = [factorsOf(US_2024), AUTHORITIES_2023[authority]];
  if (!own) return national;
  const [coal, gas, oil, geothermal, solar] = own;
  return {
    ...national,
    coal: [coal, coal + UPSTREAM.coal],
    gas: [gas, gas + UPSTREAM.gas],
    oil: [oil, oil + UPSTREAM.oil],
    geothermal: [geothermal, geothermal + UPSTREAM.geothermal],
    solar: [0, solar],
  };
}

const OWN = new Map(Object.entries(EUROPE_2024).map(([zone, row]) => [zone, factorsOf(row)]));

function europeanMedian(fuel: Fuel, kind: 0 | 1): number {
  const sorted = [...OWN.values()].map((zone) => zone[fuel][kind]).sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

const MEDIAN = Object.fromEntries(
  FUELS.map((fuel): [Fuel, Factor] => [fuel, [europeanMedian(fuel, 0), europeanMedian(fuel, 1)]]),
) as Record<Fuel, Factor>;

/** What is published besides. Zones with no fossil factors take the median for the rest. */
const EXCEPTIONS: Record<string, Partial<Factors> | undefined> = {
  BA: { solar: [0, 29] },
  CH: { cleanUnknown: 0.85 },
  MD: { solar: [0, 30] },
  NO: { hydro: [0, 24] },
  RS: { solar: [0, 30] },
  RU: { unknown: [460, 568] },
  SE: { cleanUnknown: 0.9826 },
  TR: { solar: [0, 26] },
  UA: { unknown: [0, 28], cleanUnknown: 1 },
};

export const hasOwnFactors = (zone: string): boolean => OWN.has(zone);

/** For any id. IT-NO and DE-OPEN take their country's, and an American zone those of the authority that it names. */
export function factorsOfZone(zone: string): { factors: Factors; areOwn: boolean } {
  const [country, ...parts] = zone.split('-') as [string, ...string[]];
  if (country === 'US')
    return { factors: usFactors(parts.findLast((part) => part in AUTHORITIES_2023)), areOwn: true };
  const id = [`${country}-${parts[0]}`, country].find(hasOwnFactors);
  return { factors: europeanFactors(id ?? country), areOwn: id !== undefined };
}

export const europeanFactors = (zone: string): Factors => ({
  ...(OWN.get(zone) ?? { ...MEDIAN, cleanUnknown: 0 }),
  ...EXCEPTIONS[zone],
});
