import type { RowOf } from '../base/columns/schema.js';
import { BASES, methodText } from './bases.js';
import { countryOfZone } from './datasets.js';
import type { ZoneSummary } from './manifest.js';
import { timeZoneOf } from './time-zones.js';

// prettier-ignore
export const ZONE_COLUMNS = {
  zone: 'string', name: 'string?', country_code: 'string', time_zone: 'string?',
  publisher: 'string', basis: 'string', licence: 'string', first: 'timestamp', last: 'timestamp',
} as const;

export function zoneRow({
  zone,
  name,
  basis,
  methods,
  first,
  last,
}: ZoneSummary): RowOf<typeof ZONE_COLUMNS> {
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
