import { board } from '../board.js';
import { CARBON, CFE, type Field, ZONE } from '../fields.js';
import { lines, table } from '../panels.js';
import { IN_TIME_RANGE, ofZones, zoneVariable } from '../source.js';

const months = ofZones('query2_monthly', { $match: { date: IN_TIME_RANGE } });

const MONTH: Field = {
  name: 'month',
  label: 'Month',
  value: { $dateToString: { date: '$date', format: '%Y-%m' } },
};

const RANKINGS = {
  highest_carbon: 'Highest carbon intensity',
  lowest_carbon: 'Lowest carbon intensity',
  highest_cfe: 'Highest carbon-free energy',
  lowest_cfe: 'Lowest carbon-free energy',
};

export const monthly = board(
  'monthly',
  'Query 2: months and rankings',
  [
    lines('Monthly carbon intensity', months, ZONE, CARBON),
    lines('Monthly carbon-free energy', months, ZONE, CFE),
    ...Object.entries(RANKINGS).map(([ranking, title]) =>
      table(title, ofZones('query2_rankings', { $match: { ranking } }), [
        ZONE,
        { name: 'rank', label: 'Rank' },
        MONTH,
        CARBON,
        CFE,
      ])
        .description('Of all the months in the lake, whatever the time range.')
        .height(12),
    ),
  ],
  // The first year of the Electricity Maps files, and of the sample.
  '2021-01-01T00:00:00.000Z',
).withVariable(zoneVariable());
