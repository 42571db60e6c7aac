// The figures of a row, from its sums.
import type { Row, Schema, Value } from '../../base/columns/schema.js';
import type { Group } from './groups.js';
import type { Sums } from './sums.js';

/** With more of its energy unpriced, a row's cost would mislead. */
export const MOST_UNPRICED = 0.05;

export const energyOf = ({ matchedKwh, unmatchedKwh }: Sums): number => matchedKwh + unmatchedKwh;

const isUnread = ({ meteredHours, missingHours }: Sums): boolean => meteredHours === 0 && missingHours > 0;

/** Where no energy could be matched, the emissions are unknown and not 0. */
export const kilograms = (sums: Sums, grams: number): number | null =>
  sums.matchedKwh > 0 || (sums.unmatchedKwh === 0 && !isUnread(sums)) ? grams / 1000 : null;

const percent = (part: number, whole: number): number | null => (whole > 0 ? (100 * part) / whole : null);

type Figure = [type: Schema[string], of: (sums: Sums, compared: Sums) => Value];

const ALWAYS = {
  energy_kwh: ['double?', (sums) => (isUnread(sums) ? null : energyOf(sums))],
  unmatched_kwh: ['double', (sums) => sums.unmatchedKwh],
  exported_kwh: ['double', (sums) => sums.exportedKwh],
  emissions_kg: ['double?', (sums) => kilograms(sums, sums.grams)],
  avg_carbon_intensity: [
    'double?',
    // One hour of one grid has its intensity, whatever the load.
    ({ matchedKwh, unmatchedKwh, grams, gridHours, gridIntensities }) =>
      gridHours === 1 && unmatchedKwh === 0 ? gridIntensities : matchedKwh > 0 ? grams / matchedKwh : null,
  ],
  cfe: ['double?', (sums) => percent(sums.cleanKwh, sums.withCfeKwh)],
  flat_emissions_kg: ['double?', (sums) => kilograms(sums, sums.flatGrams)],
  annual_emissions_kg: ['double?', (sums) => kilograms(sums, sums.annualGrams)],
  missing_hours: ['double', (sums) => sums.missingHours],
} satisfies Record<string, Figure>;

const COMPARED = [
  'unmatched_kwh',
  'emissions_kg',
  'avg_carbon_intensity',
  'cfe',
  'annual_emissions_kg',
] as const;

/** Those that come where any site has what they are about. */
const OPTIONAL = {
  generation: { self_consumed_kwh: ['double', (sums) => sums.selfConsumedKwh] },
  contract: {
    contract_kwh: ['double', (sums) => sums.contractKwh],
    contract_matched_kwh: ['double', (sums) => sums.contractMatchedKwh],
    hourly_cfe: ['double?', (sums) => percent(sums.cleanWithContractKwh, sums.withCfeKwh)],
  },
  shift: { shift_saving_kg: ['double?', (sums) => kilograms(sums, sums.savedGrams)] },
  prices: {
    cost_eur: ['double?', (sums) => (sums.unpricedKwh > MOST_UNPRICED * energyOf(sums) ? null : sums.eur)],
  },
  fixed: {
    intensity_basis: [
      'string',
      ({ parts, fixedParts }) => (fixedParts === 0 ? 'hourly' : fixedParts === parts ? 'fixed' : 'mixed'),
    ],
  },
  compared: {
    ...Object.fromEntries(
      COMPARED.map((name): [string, Figure] => [
        `compared_${name}`,
        [ALWAYS[name][0], (_, then) => ALWAYS[name][1](then)],
      ]),
    ),
    // Hours that a version lacks are part of the change, so that rows add up.
    emissions_change_kg: ['double?', (now, then) => kilograms(now, now.grams - then.grams)],
    emissions_change_pct: ['double?', (now, then) => percent(now.grams - then.grams, then.grams)],
  },
} satisfies Record<string, Record<string, Figure>>;

export type Extra = keyof typeof OPTIONAL;

export function figuresWith(extras: Record<Extra, boolean>): {
  columns: Schema;
  rowOf: (group: Group) => Row;
} {
  const figures = [
    ALWAYS,
    ...Object.entries(OPTIONAL).flatMap(([extra, own]) => (extras[extra as Extra] ? own : [])),
  ].flatMap((each) => Object.entries<Figure>(each));
  return {
    columns: Object.fromEntries(figures.map(([name, [type]]) => [name, type])),
    rowOf({ cells, sums, compared = sums }) {
      const row = { ...cells };
      for (const [name, [, of]] of figures) row[name] = of(sums, compared);
      return row;
    },
  };
}
