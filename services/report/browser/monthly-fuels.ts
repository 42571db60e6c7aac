import type { Figures, Results } from './figures.js';
import { FUEL_BANDS } from './fuels.js';
import { brief } from './kit/format.js';
import { numberColumn, textColumn } from './kit/table.js';
import { HOURS_COLUMN } from './metrics.js';
import { monthlyShares } from './monthly-shares.js';
import type { View } from './selection.js';

export const monthlyFuels = (figures: Figures): View =>
  monthlyShares<Results['generation_by_fuel']>({
    id: 'monthly-fuels',
    title: 'Fuels by month',
    lead: 'What each zone generated, as its feed reports it. Imports are left out, and a gap is a month without data.',
    lacking: 'Only a feed gives fuels, so there are none for',
    rowsOf: (zone) => figures.rows('generation_by_fuel', zone),
    bandOf: ({ fuel }) => fuel,
    bandsOf: () => FUEL_BANDS,
    measures: [
      {
        unit: 'share of generation',
        shareOf: (row) => row.share_pct,
        detailOf: ({ generation_gwh: gwh }) => (gwh === null ? undefined : `${brief(gwh)} GWh`),
      },
    ],
    tableTitle: 'fuels by month',
    columns: [
      textColumn('Fuel', ({ fuel }) => FUEL_BANDS.find(({ id }) => id === fuel)?.label ?? fuel),
      numberColumn('Generation', 'GWh', 2, (row) => row.generation_gwh),
      numberColumn('Share', '%', 2, (row) => row.share_pct),
      HOURS_COLUMN,
    ],
  });
