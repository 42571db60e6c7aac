import { board } from '../board.js';
import { CARBON, CFE, count, intensity, share, YEAR } from '../fields.js';
import { groupedBars, table } from '../panels.js';
import { ofZones, ZONE, zoneVariable } from '../zones.js';

const years = ofZones('query1_yearly');
const byYear = ofZones('query1_yearly', { $sort: { year: 1, zone: 1 } });

export const yearly = board('yearly', 'Query 1: zones by year', [
  groupedBars('Mean carbon intensity', byYear, YEAR, ZONE, CARBON),
  groupedBars('Mean carbon-free energy', byYear, YEAR, ZONE, CFE),
  table('Range of hourly carbon intensity', years, [
    ZONE,
    YEAR,
    intensity('min_carbon_intensity', 'Lowest'),
    intensity('avg_carbon_intensity', 'Mean'),
    intensity('max_carbon_intensity', 'Highest'),
  ]).height(11),
  table('Range of hourly carbon-free energy', years, [
    ZONE,
    YEAR,
    share('min_cfe', 'Lowest'),
    share('avg_cfe', 'Mean'),
    share('max_cfe', 'Highest'),
  ]).height(11),
  table('Coverage', ofZones('coverage'), [
    ZONE,
    YEAR,
    count('hours_expected', 'Hours expected'),
    count('hours_present', 'Hours present'),
    count('hours_estimated', 'Hours estimated'),
    {
      ...share('estimated_pct', 'Estimated, of those present'),
      value: {
        $cond: [
          '$hours_present',
          { $divide: [{ $multiply: [100, '$hours_estimated'] }, '$hours_present'] },
          null,
        ],
      },
    },
    count('longest_gap_hours', 'Longest gap, in hours'),
  ])
    .description(
      'How far to trust a year: its figures rest on the hours present, some of which are estimates.',
    )
    .span(24)
    .height(11),
]).withVariable(zoneVariable());
