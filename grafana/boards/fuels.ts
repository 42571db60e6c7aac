import { DashboardCursorSync } from '@grafana/grafana-foundation-sdk/dashboard';
import { FUEL_BANDS } from '../../services/report/browser/fuels.js';
import { HOUR_MS } from '../../services/base/durations.js';
import { board } from '../board.js';
import { count, type Field, HOUR, intensity, share } from '../fields.js';
import { monthlyShares } from '../monthly-shares.js';
import { curves, stacked } from '../panels.js';
import { chosen, type Source } from '../source.js';
import { oneZoneVariable, ZONE, zoneLabel } from '../zones.js';

const NO_FUELS = 'No zone has fuels. They come from feeds';
/** The same for both charts of the week, so that an hour is at the same place in each. */
const AXIS_WIDTH = 130;

const rankOf = (fuel: string) => ({ $indexOfArray: [FUEL_BANDS.map(({ id }) => id), fuel] });
const labelOf = (fuel: string) => ({ $arrayElemAt: [FUEL_BANDS.map(({ label }) => label), rankOf(fuel)] });

/** Each fuel's every hour, blank ones too, or a line would be drawn across them. */
const week = (...more: object[]): Source => ({
  collection: 'recent_hours',
  stages: [
    { $match: { zone: chosen('fuel_zone') } },
    { $unwind: { path: '$fuels.series', includeArrayIndex: 'rank' } },
    { $unwind: { path: '$fuels.series.values', includeArrayIndex: 'hour' } },
    { $set: { date: { $add: ['$fuels.start', { $multiply: ['$hour', HOUR_MS] }] } } },
    ...more,
  ],
});

const intensities = week(
  { $match: { rank: 0 } },
  { $set: { at: { $first: { $filter: { input: '$hours', cond: { $eq: ['$$this.date', '$date'] } } } } } },
  { $set: { zone_label: zoneLabel('$name') } },
);
const CARBON: Field = {
  ...intensity('carbon_intensity', 'Carbon intensity'),
  value: { $ifNull: ['$at.carbon_intensity', null] },
};

const outputs = week({ $unset: 'hours' }, { $sort: { date: 1, rank: 1 } });
// The unit is in the name, since it differs by zone.
const FUEL_AND_UNIT: Field = {
  name: 'fuel',
  label: 'Fuel',
  value: {
    $concat: [labelOf('$fuels.series.fuel'), { $cond: [{ $eq: ['$fuels.measure', 'mw'] }, ' (MW)', ' (%)'] }],
  },
};
const OUTPUT: Field = { ...count('output', 'Generation'), value: '$fuels.series.values' };

const panels = [
  curves('Carbon intensity, last week of data', intensities, HOUR, ZONE, CARBON)
    .description('The 168 hours up to the newest hour of the zone, however old that is.')
    .axisWidth(AXIS_WIDTH)
    .height(7),
  stacked(curves('Generation by fuel, last week of data', outputs, HOUR, FUEL_AND_UNIT, OUTPUT))
    .description("In megawatts, or in shares of the zone's generation where its publisher gives no more.")
    .overrideByRegexp('/\\(%\\)$/', [
      { id: 'unit', value: 'percent' },
      { id: 'decimals', value: 1 },
    ])
    .axisWidth(AXIS_WIDTH),
  monthlyShares('Share of generation by month', {
    result: 'generation_by_fuel',
    variable: 'fuel_zone',
    band: { name: 'fuel', label: 'Fuel', value: labelOf('$fuel') },
    order: rankOf('$fuel'),
    value: share('share_pct', 'Share'),
  }),
];

for (const panel of panels) panel.noValue(NO_FUELS).span(24);
for (const panel of panels.slice(1)) {
  for (const { label, fill } of FUEL_BANDS)
    panel.overrideByRegexp(`/^${label}/`, [{ id: 'color', value: { mode: 'fixed', fixedColor: fill } }]);
}

export const fuels = board('fuels', 'Generation by fuel', panels)
  .tooltip(DashboardCursorSync.Crosshair)
  .withVariable(oneZoneVariable('fuel_zone', 'Fuels of', { 'fuels.start': { $exists: true } }));
