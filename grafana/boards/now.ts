import { HOUR_MS } from '../../services/base/durations.js';
import { board } from '../board.js';
import { HOUR, intensity, share } from '../fields.js';
import { bestTimes, forecastChart, forecastVariable } from '../forecast.js';
import { curves, table } from '../panels.js';
import { EVERY_ZONE, ofZones, ZONE, zoneVariable } from '../zones.js';

// It ends at the newest hour and not at the clock's, so that files of past years have a last week too.
const week = ofZones(
  'recent_hours',
  { $unwind: '$hours' },
  { $replaceWith: { $mergeObjects: ['$hours', { zone_label: '$zone_label' }] } },
  { $setWindowFields: { output: { newest: { $max: '$date' } } } },
  { $match: { $expr: { $lt: [{ $subtract: ['$newest', '$date'] }, 168 * HOUR_MS] } } },
  { $sort: { date: 1, zone_label: 1 } },
);

// Joining a missing text gives null.
const andCredit = (path: string) => ({ $ifNull: [{ $concat: [' | ', path] }, ''] });
const credits = { $concat: ['$credit', andCredit('$forecast.credit'), andCredit('$prices.credit')] };

const CARBON = intensity('carbon_intensity', 'Carbon intensity');
const CFE = share('cfe', 'Carbon-free energy');
const ABOUT_WEEK = 'The 168 hours up to the newest hour of the chosen zones, whatever the time range.';

export const now = board(
  'now',
  'Now',
  [
    forecastChart(),
    bestTimes(),
    curves('Carbon intensity, last week of data', week, HOUR, ZONE, CARBON).description(ABOUT_WEEK),
    curves('Carbon-free energy, last week of data', week, HOUR, ZONE, CFE).description(ABOUT_WEEK),
    table('Latest hour of every zone', EVERY_ZONE, [
      ZONE,
      { ...CARBON, value: '$latest.carbon_intensity' },
      { ...CFE, value: '$latest.cfe' },
      { ...HOUR, value: { $toLong: '$latest.date' } },
      {
        name: 'age',
        label: 'Age',
        unit: 's',
        decimals: 1,
        value: { $divide: [{ $subtract: ['$$NOW', '$latest.date'] }, 1000] },
      },
    ])
      .description('The last hour that has a carbon intensity. Its age counts from its start.')
      .span(24),
    table('Basis and credit', EVERY_ZONE, [
      ZONE,
      { name: 'basis', label: 'Basis' },
      { name: 'credit', label: 'Credit', value: credits },
      { name: 'warning', label: 'Note', value: { $ifNull: ['$warning', ''] } },
    ])
      .inspect(true)
      .span(24),
  ],
  'now-48h',
  'now+48h',
)
  .withVariable(zoneVariable())
  .withVariable(forecastVariable());
