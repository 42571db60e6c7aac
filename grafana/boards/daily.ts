import { board } from '../board.js';
import { CARBON, CFE, type Field, ZONE } from '../fields.js';
import { groupedBars } from '../panels.js';
import { ofZones, zoneVariable } from '../source.js';

const hours = ofZones('daily_profile', { $sort: { hour: 1, zone: 1 } });

const HOUR: Field = { name: 'hour', label: 'Hour', value: { $concat: [{ $toString: '$hour' }, ':00'] } };

export const daily = board('daily', 'Daily profile', [
  groupedBars('Mean carbon intensity by hour of the day (UTC)', hours, HOUR, ZONE, CARBON).span(24),
  groupedBars('Mean carbon-free energy by hour of the day (UTC)', hours, HOUR, ZONE, CFE).span(24),
]).withVariable(zoneVariable());
