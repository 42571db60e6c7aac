import { board } from '../board.js';
import { CARBON, CFE, type Field, intensity, share } from '../fields.js';
import { curves, table } from '../panels.js';
import { ofZones, ZONE, zoneVariable } from '../zones.js';

const hours = ofZones('daily_profile', { $sort: { hour: 1, zone: 1 } });

// Not as a clock time, since a tick can fall between two hours.
const HOUR: Field = { name: 'hour', label: 'Hour (UTC)', unit: 'suffix:h' };
const SPREAD = {
  min: 'Lowest',
  p25: '25th percentile',
  p50: 'Median',
  p75: '75th percentile',
  max: 'Highest',
};

const spread = (title: string, metric: string, field: typeof share) =>
  table(title, ofZones('daily_percentiles', { $match: { metric } }), [
    ZONE,
    ...Object.entries(SPREAD).map(([name, label]) => field(name, label)),
  ])
    .description("Of the day's 24 hourly means.")
    .span(24);

export const daily = board('daily', 'Daily profile', [
  curves('Mean carbon intensity by hour of the day (UTC)', hours, HOUR, ZONE, CARBON),
  curves('Mean carbon-free energy by hour of the day (UTC)', hours, HOUR, ZONE, CFE),
  spread('Spread of carbon intensity over the day', 'carbon_intensity', intensity),
  spread('Spread of carbon-free energy over the day', 'cfe', share),
]).withVariable(zoneVariable());
