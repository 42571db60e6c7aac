import { board } from '../board.js';
import { CARBON, CFE, MONTH, timeAxis } from '../fields.js';
import { curves, table } from '../panels.js';
import { ofZones, ZONE, zoneVariable } from '../zones.js';

const months = ofZones('query2_monthly', { $sort: { date: 1, zone: 1 } });
const AXIS = timeAxis('Month', 'YYYY-MM');

const RANKINGS = {
  highest_carbon: 'Highest carbon intensity',
  lowest_carbon: 'Lowest carbon intensity',
  highest_cfe: 'Highest carbon-free energy',
  lowest_cfe: 'Lowest carbon-free energy',
};

export const monthly = board('monthly', 'Query 2: months and rankings', [
  curves('Monthly carbon intensity', months, AXIS, ZONE, CARBON),
  curves('Monthly carbon-free energy', months, AXIS, ZONE, CFE),
  ...Object.entries(RANKINGS).map(([ranking, title]) =>
    table(title, ofZones('query2_rankings', { $match: { ranking } }), [
      ZONE,
      { name: 'rank', label: 'Rank' },
      MONTH,
      CARBON,
      CFE,
    ]).height(12),
  ),
]).withVariable(zoneVariable());
