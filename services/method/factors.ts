// Emission factors in gCO2eq/kWh, rounded.
// Source: Electricity Maps' open configuration (github.com/electricitymaps/electricitymaps-contrib), as of
// August 2026. Those by zone are for 2024, and derive from EU ETS, ENTSO-E and UNECE figures.

import { type Fuel, FUELS } from '../lake/datasets.js';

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

/** A lone number is life cycle: that fuel emits nothing directly. Denmark's are those of its west. */
// prettier-ignore
const EUROPE_2024: Record<string, Row> = {
  //         coal          gas         oil           unknown     hydro, nuclear, solar, wind
  AT:       [[1076, 1187], [351, 471], [869, 1113],  [575, 700], 11, 5, 31, 13],
  BE:       [[1049, 1109], [386, 506], [869, 1113],  [575, 700], 11, 5, 36, 13],
  CH:       [[760, 820],   [370, 490], [406, 650],   [87, 165],  24, 12, 30, 11],
  CZ:       [[993, 1053],  [371, 491], [926, 1170],  [575, 700], 11, 5, 34, 13],
  DE:       [[1080, 1140], [401, 521], [869, 1113],  [575, 700], 11, 5, 35, 13],
  DK:       [[866, 926],   [331, 451], [1392, 1636], [575, 700], 11, 5, 38, 13],
  ES:       [[1472, 1532], [411, 531], [869, 1113],  [575, 700], 11, 5, 26, 13],
  FI:       [[962, 1022],  [309, 429], [869, 1113],  [575, 700], 11, 5, 45, 13],
  FR:       [[977, 1037],  [411, 531], [890, 1134],  [575, 700], 11, 5, 30, 13],
  GB:       [[760, 820],   [370, 490], [406, 650],   [575, 700], 11, 5, 40, 13],
  IE:       [[980, 1040],  [405, 525], [831, 1075],  [575, 700], 11, 5, 42, 13],
  IT:       [[1015, 1075], [400, 520], [905, 1149],  [575, 700], 11, 5, 26, 13],
  NL:       [[757, 817],   [363, 483], [926, 1170],  [575, 700], 11, 5, 36, 13],
  PL:       [[1020, 1080], [390, 510], [869, 1113],  [575, 700], 11, 5, 35, 13],
  SE:       [[1049, 1109], [260, 380], [597, 841],   [29, 258],  11, 5, 41, 13],
  SI:       [[996, 1056],  [396, 516], [869, 1113],  [575, 700], 11, 5, 31, 13],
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

export const US_FACTORS = factorsOf(US_2024);

const OWN = new Map(Object.entries(EUROPE_2024).map(([zone, row]) => [zone, factorsOf(row)]));

function europeanMedian(fuel: Fuel, kind: 0 | 1): number {
  const sorted = [...OWN.values()].map((zone) => zone[fuel][kind]).sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

const MEDIAN = Object.fromEntries(
  FUELS.map((fuel): [Fuel, Factor] => [fuel, [europeanMedian(fuel, 0), europeanMedian(fuel, 1)]]),
) as Record<Fuel, Factor>;

const EXCEPTIONS: Record<string, Partial<Factors> | undefined> = {
  CH: { cleanUnknown: 0.85 },
  NO: { hydro: [0, 24] },
  SE: { cleanUnknown: 0.9826 },
};

export const hasOwnFactors = (zone: string): boolean => OWN.has(zone);

export const europeanFactors = (zone: string): Factors => ({
  ...(OWN.get(zone) ?? { ...MEDIAN, cleanUnknown: 0 }),
  ...EXCEPTIONS[zone],
});
