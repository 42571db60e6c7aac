import type { Figures, Results } from './figures.js';
import { numberColumn, textColumn } from './kit/table.js';
import { monthlyShares } from './monthly-shares.js';
import type { View } from './selection.js';

type Origin = Results['imports_by_origin'];

/** Grey for the largest, which is mostly the zone itself. Germany has eleven neighbours. */
const TONES = [
  'fuel-unknown',
  ...Array.from({ length: 8 }, (_, index) => `series-${index}`),
  'fuel-solar',
  'fuel-coal',
  'fuel-biomass',
];

function bandsOf(rows: Origin[]) {
  const sizes = new Map<string, number>();
  for (const { origin, supply_pct } of rows) sizes.set(origin, (sizes.get(origin) ?? 0) + (supply_pct ?? 0));
  return [...sizes]
    .sort((a, b) => b[1] - a[1])
    .map(([id], index) => ({ id, label: id, tone: TONES[index % TONES.length]! }));
}

export const origins = (figures: Figures): View =>
  monthlyShares<Origin>({
    id: 'origins',
    title: 'Where the power came from',
    lead: 'The countries that generated what each zone used, itself included, and that made its direct emissions.',
    lacking: 'Only a consumption feed is traced, so there are no origins for',
    rowsOf: (zone) => figures.rows('imports_by_origin', zone),
    bandOf: ({ origin }) => origin,
    bandsOf,
    measures: [
      { unit: 'share of supply', shareOf: (row) => row.supply_pct },
      { unit: 'share of emissions', shareOf: (row) => row.emissions_pct },
    ],
    tableTitle: 'origins by month',
    columns: [
      textColumn('Origin', ({ origin }) => origin),
      numberColumn('Supply', '%', 2, (row) => row.supply_pct),
      numberColumn('Emissions', '%', 2, (row) => row.emissions_pct),
    ],
  });
