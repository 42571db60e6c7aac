import type { Row, Value } from '../base/columns/schema.js';
import { BASES } from '../lake/bases.js';
import { hasDataset, type Manifest, zonesOf, type ZoneSummary } from '../lake/manifest.js';
import { provenanceOf } from '../lake/provenance.js';
import {
  DETAILED_ZONES,
  type Forecast,
  type Mix,
  OPENING_ZONES,
  type PackedResult,
  type Payload,
  type Place,
  type Prices,
  type Results,
} from './browser/figures.js';
import type { Digest } from './digest.js';
import { hoursPayload } from './hours-payload.js';
import { PLANTS_CREDIT } from './notes.js';

/** What the report shows besides the results. */
export interface ReportInputs {
  /** The most interesting first. */
  zones: ZoneSummary[];
  digests: Digest[];
  forecasts: Forecast[];
  prices: Prices[];
  /** In the order of `zones`. */
  mixes: Record<string, Mix>;
}

/** For each result that the page shows: the column that finds its rows, and the columns that it reads. */
const SHOWN: { [Name in keyof Results]: [string, (keyof Results[Name])[]] } = {
  query1_yearly: [
    'zone',
    [
      'year',
      'min_carbon_intensity',
      'max_carbon_intensity',
      'avg_carbon_intensity',
      'min_cfe',
      'max_cfe',
      'avg_cfe',
      'hours',
    ],
  ],
  query2_monthly: ['zone', ['year', 'month', 'avg_carbon_intensity', 'avg_cfe', 'hours']],
  query2_rankings: ['zone', ['ranking', 'rank', 'year', 'month']],
  generation_by_fuel: ['zone', ['year', 'month', 'fuel', 'generation_gwh', 'share_pct', 'hours']],
  report_origins: ['zone', ['year', 'month', 'origin', 'mwh', 'tonnes', 'hours']],
  plants_by_country: [
    'country_code',
    ['plants', 'capacity_mw', 'estimated_generation_gwh', 'plants_with_estimate'],
  ],
  plants_by_fuel: [
    'country_code',
    ['fuel', 'plants', 'capacity_mw', 'estimated_generation_gwh', 'plants_with_estimate'],
  ],
  country_profile: ['country_code', ['year', 'avg_carbon_intensity', 'avg_cfe', 'fossil_capacity_pct']],
  report_estimates: ['zone', ['year', 'month', 'estimated']],
};

// Cut, not rounded: the page rounds to two decimals or fewer, and rounding twice can change the last digit.
const shortened = (value: Value = null): Value =>
  typeof value === 'number' ? Math.trunc(value * 1000) / 1000 : value;

function pack(rows: readonly Row[], key: string, columns: string[]): PackedResult {
  const groups = new Map<string, Value[]>();
  for (const row of rows) {
    const id = row[key] as string;
    let cells = groups.get(id);
    if (!cells) groups.set(id, (cells = []));
    for (let at = 0; at < columns.length; at++) cells.push(shortened(row[columns[at]!]));
  }
  return { columns, groups: [...groups] };
}

/** The zones by id, then the countries that have plants and are no zone, the largest first. */
function placesOf(results: Record<string, Row[] | undefined>, manifest: Manifest): Place[] {
  const zones = zonesOf(manifest);
  // A zone that was stored under an id of its own may have its twin's name.
  const hasTwin = (zone: string, name: string | null): boolean =>
    zones.some((other) => other.name === name && other.zone < zone);
  const zoneNames = new Map(
    zones.map(({ zone, name }) => [zone, name && hasTwin(zone, name) ? `${name} (${zone})` : name]),
  );
  const places = new Map<string, Place>();
  const add = (rows: Row[] | undefined, key: string, hourly: boolean) => {
    for (const row of rows ?? []) {
      const id = row[key] as string;
      if (places.has(id)) continue;
      places.set(id, { id, name: zoneNames.get(id) ?? (row.country as string | null) ?? id, hourly });
    }
  };
  for (const name of ['query1_yearly', 'query2_monthly', 'query2_rankings']) add(results[name], 'zone', true);
  for (const name of ['plants_by_country', 'plants_by_fuel']) add(results[name], 'country_code', false);
  return [...places.values()];
}

/** What the page's script needs of the results, without a column name on every row. */
export function payloadOf(
  results: Record<string, Row[] | undefined>,
  manifest: Manifest,
  { zones, digests, forecasts, prices, mixes }: ReportInputs,
  isServed: boolean,
): Payload {
  const packed = Object.entries(SHOWN).map(([name, [key, columns]]) => [
    name,
    pack(results[name] ?? [], key, columns),
  ]);
  const places = placesOf(results, manifest);
  const opening = zones.length > 0 ? zones.map(({ zone }) => zone) : places.map(({ id }) => id);
  return {
    places,
    opening: opening.slice(0, OPENING_ZONES),
    hours: isServed
      ? hoursPayload(
          zones,
          digests.map((digest) => ({ ...digest, stretches: [] })),
          {},
        )
      : hoursPayload(zones, digests, Object.fromEntries(Object.entries(mixes).slice(0, DETAILED_ZONES))),
    forecasts,
    prices,
    results: Object.fromEntries(packed) as Payload['results'],
    credits: provenanceOf(manifest, zones).map(({ zones, credit }) => ({ zones, credit })),
    plantsCredit: manifest.generated
      ? BASES.generated.credit
      : hasDataset(manifest, 'plants')
        ? `${PLANTS_CREDIT}. CC BY 4.0`
        : '',
    version: manifest.version,
    generated: Boolean(manifest.generated),
    isServed,
  };
}
