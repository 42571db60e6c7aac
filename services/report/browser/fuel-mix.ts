import { countryOfZone } from '../../lake/datasets.js';
import { doubtOf, marked } from './doubt.js';
import type { Figures, Fleet, Results } from './figures.js';
import { fuelChart, type FuelRow, type Measure, type Mix } from './fuel-chart.js';
import { chart } from './kit/chart.js';
import { element, panels, section } from './kit/dom.js';
import { fixed } from './kit/format.js';
import { type Column, numberColumn, table, textColumn } from './kit/table.js';
import { MEAN_COLUMNS } from './metrics.js';
import type { View } from './selection.js';

type Named<Row> = Row & { country: string };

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
export function fuelMix(figures: Figures): View {
  const charts = MEASURES.map((measure) => ({
    measure,
    ...chart(measure.title, `share of ${measure.unit}`),
  }));
  const caveat = element('p', { class: 'note caveat' });
  charts[1]!.element.append(caveat);
  const byFuel = table<Named<FuelRow>>('plants by fuel', [
    COUNTRY_COLUMN,
    textColumn<FuelRow>('Fuel', fuelName),
    ...FLEET_COLUMNS,
  ]);
  const profile = table<Named<Results['country_profile']> & { id: string }>('grid and plants together', [
    COUNTRY_COLUMN,
    textColumn('Year', ({ id, year }) => {
      const own = figures.rows('query1_yearly', id).find((row) => row.year === year);
      return marked(String(year), own && doubtOf(figures, id, own));
    }),
    ...MEAN_COLUMNS,
    numberColumn('Plants', undefined, 0, (row) => row.plants),
    numberColumn('Capacity', 'MW', 2, (row) => row.capacity_mw),
    numberColumn('Fossil capacity', '%', 2, (row) => row.fossil_capacity_pct),
  ]);
  const byCountry = table<Named<Fleet>>('every country, by estimated generation', [
    COUNTRY_COLUMN,
    ...FLEET_COLUMNS,
  ]);

  const named = <Name extends keyof Results>(result: Name, ids: string[]) =>
    ids.flatMap((id) => figures.rows(result, id).map((row) => ({ ...row, id, country: figures.nameOf(id) })));
  byCountry.show(named('plants_by_country', figures.ids('plants_by_country')));

  return {
    element: section(
      'fuel-mix',
      'Fuel mix',
      'The listed power plants of each country, by primary fuel. A sub-zone shows its whole country.',
      panels(...charts.map(({ element }) => element)),
      byFuel.element,
      profile.element,
      byCountry.element,
    ),
    show(selection) {
      const countries = [...new Set(selection.map(({ id }) => countryOfZone(id)))];
      const mixes = countries
        .map((id) => ({ name: figures.nameOf(id), fuels: figures.rows('plants_by_fuel', id) }))
        .filter(({ fuels }) => fuels.length > 0);
      for (const { measure, show } of charts) {
        show(mixes.length > 0 ? fuelChart(mixes, measure) : 'Choose a country that has plants in the list.');
      }
      caveat.textContent = missingEstimates(mixes);
      byFuel.show(named('plants_by_fuel', countries));
      profile.show(named('country_profile', countries));
    },
  };
}
