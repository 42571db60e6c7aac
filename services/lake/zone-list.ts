import { BASES, methodText } from './bases.js';
import { countryOfZone } from './datasets.js';
import type { ZoneSummary } from './manifest.js';
import { timeZoneOf } from './time-zones.js';

export interface ZoneRow {
  zone: string;
  name: string | null;
  country_code: string;
  time_zone: string | null;
  publisher: string;
  basis: string;
  licence: string;
  first: Date;
  last: Date;
}

export function zoneRow({ zone, name, basis, methods, first, last }: ZoneSummary): ZoneRow {
  const { publisher, licence } = BASES[basis];
  return {
    zone,
    name,
    country_code: countryOfZone(zone),
    time_zone: basis === 'generated' ? null : timeZoneOf(zone),
    publisher,
    basis: methodText({ basis, methods }),
    licence,
    first: new Date(first),
    last: new Date(last),
  };
}
