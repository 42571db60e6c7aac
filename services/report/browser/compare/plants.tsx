import { countryOfZone } from '../../../lake/datasets.js';
import { rankedBars } from '../charts/ranked-bars.js';
import { DOUBT_COLUMN, doubtOf } from '../doubt.js';
import type { Fleet, Results } from '../figures.js';
import { fixed } from '../kit/format.js';
import { type Column, numberColumn, textColumn } from '../kit/table.js';
import { MEAN_COLUMNS, YEAR_COLUMN } from '../metrics.js';
import { usePage } from '../page.js';
import { Section } from '../parts/controls.js';
import { Figure } from '../parts/figure.js';
import { Table } from '../parts/table.js';
import { fuelChart, type FuelRow, type Measure, type Mix } from './fuel-chart.js';

const MEASURES: (Measure & { title: string })[] = [
  { title: 'Capacity', column: 'capacity_mw', unit: 'MW' },
  { title: 'Estimated generation', column: 'estimated_generation_gwh', unit: 'GWh' },
];

const COUNTRY_COLUMN = textColumn<{ country: string }>('Country', (row) => row.country);

const FLEET_COLUMNS: Column<Fleet>[] = [
  numberColumn('Plants', undefined, 0, (row) => row.plants),
  ...MEASURES.map(({ title, unit, column }) => numberColumn<Fleet>(title, unit, 2, (row) => row[column])),
  numberColumn('Plants with an estimate', undefined, 0, (row) => row.plants_with_estimate),
];

type Profile = Results['country_profile'];

const PROFILE_COLUMNS = [
  COUNTRY_COLUMN,
  YEAR_COLUMN,
  ...MEAN_COLUMNS,
  numberColumn<Profile>('Fossil capacity', '%', 2, (row) => row.fossil_capacity_pct),
  DOUBT_COLUMN,
];

const fuelName = (row: FuelRow): string => row.fuel ?? 'Not given';

/** Whole fuels can lack an estimate, such as nuclear in the USA, and the other shares then look too large. */
function missingEstimates(mixes: Mix[]): string {
  const gaps = mixes.flatMap(({ name, fuels }) => {
    const missing = fuels.filter((row) => row.estimated_generation_gwh === null);
    const capacity = (rows: FuelRow[]) => rows.reduce((sum, row) => sum + (row.capacity_mw ?? 0), 0);
    const pct = (100 * capacity(missing)) / (capacity(fuels) || 1);
    const share = pct < 1 ? 'under 1' : fixed(pct);
    return missing.length > 0
      ? [`${missing.map(fuelName).join(', ')} in ${name} (${share}% of capacity)`]
      : [];
  });
  return gaps.length > 0 ? `No estimate, so not shown: ${gaps.join('; ')}.` : '';
}

/** The plants of the countries in which the selected zones lie. */
export function Plants() {
  const { figures, selection } = usePage();
  const credits = [figures.payload.plantsCredit];
  const named = <Name extends keyof Results>(result: Name, ids: string[]) =>
    ids.flatMap((id) => figures.rows(result, id).map((row) => ({ ...row, id, country: figures.nameOf(id) })));
  const countries = [...new Set(selection.map(({ id }) => countryOfZone(id)))];
  const mixes = countries
    .map((id) => ({ name: figures.nameOf(id), fuels: figures.rows('plants_by_fuel', id) }))
    .filter(({ fuels }) => fuels.length > 0);
  const byFuel = {
    columns: [COUNTRY_COLUMN, textColumn<FuelRow>('Fuel', fuelName), ...FLEET_COLUMNS],
    rows: named('plants_by_fuel', countries),
  };
  const profiles = named('country_profile', countries).map((row) => {
    const year = figures.rows('query1_yearly', row.id).find((each) => each.year === row.year);
    return { ...row, doubt: year && doubtOf(figures, row.id, year) };
  });
  const fleets = named('plants_by_country', figures.ids('plants_by_country'));
  const bars = fleets.map(({ id, country, estimated_generation_gwh: gwh, capacity_mw: mw }) => ({
    label: country,
    value: gwh ?? 0,
    text: fixed(gwh),
    tone: selection.find((place) => countryOfZone(place.id) === id)?.tone ?? 'map-lake',
    tip: { title: country, lines: [{ label: 'Capacity', value: fixed(mw), detail: 'MW' }] },
  }));
  return (
    <Section
      id="plants"
      title="Power plants"
      lead="The listed plants of each country, by primary fuel. A part of a country shows the whole country."
    >
      <div class="panels">
        {MEASURES.map((measure) => (
          <Figure
            title={measure.title}
            subject="plants by fuel"
            unit={`share of ${measure.unit}`}
            drawing={
              mixes.length > 0 ? fuelChart(mixes, measure) : 'Choose a country that has plants in the list.'
            }
            sheet={byFuel}
            credits={credits}
          >
            {measure.unit === 'GWh' && <p class="note caveat">{missingEstimates(mixes)}</p>}
          </Figure>
        ))}
        <Figure
          title="Every country"
          unit="estimated generation, GWh"
          drawing={rankedBars(bars)}
          sheet={{ columns: [COUNTRY_COLUMN, ...FLEET_COLUMNS], rows: fleets }}
          credits={credits}
          scrolls
        />
        {profiles.length > 0 && (
          <div class="panel">
            <h3>Grid and plants together</h3>
            <Table<(typeof profiles)[number]>
              title="grid and plants together"
              columns={PROFILE_COLUMNS}
              rows={profiles}
            />
          </div>
        )}
      </div>
      <p class="note marks">{credits[0]}.</p>
    </Section>
  );
}
