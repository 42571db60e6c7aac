import { existsSync } from 'node:fs';
import { isZoneId } from '../../lake/datasets.js';
import { EIA_ZONES } from './eia-zones.js';
import { ENERGY_CHARTS_ZONES } from './energy-charts-zones.js';

/** In lower case only a known id counts, since a missing folder such as `my-data` has the same form. */
export const isZoneName = (text: string): boolean =>
  isZoneId(text) || [ENERGY_CHARTS_ZONES, EIA_ZONES].some((zones) => zones.has(text.toUpperCase()));

/** Whether a source is written like `IT`, `IT:2021..` or `production:IT`. A file or folder of that name, at `path`, wins. */
export const isFeedName = (source: string, path = source): boolean =>
  (isZoneName(/^([^:]*)(:[^\\/]*)?$/.exec(source)?.[1] ?? '') ||
    /^[a-z][a-z\d-]+:[\w-]*(:[^\\/]*)?$/i.test(source)) &&
  !source.includes('@') &&
  !existsSync(path);

export const isDayAheadName = (source: string): boolean => /^day-ahead:/i.test(source) && isFeedName(source);
