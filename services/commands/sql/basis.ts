import type { Manifest, ZoneSummary } from '../../lake/manifest.js';
import { provenanceLines } from '../../lake/provenance.js';
import { HOUR_MS } from '../../base/durations.js';
import { clockText } from '../../base/time-zone.js';
import { counted, listed } from '../../base/words.js';
import { describeHours } from '../answer.js';

/** What a query selects is not known, so its basis is all that it could see. */
export function basisOf(manifest: Manifest, zones: ZoneSummary[], isWhole: boolean): string[] {
  if (zones.length === 0) return ['Lake: no hourly data'];
  const years = zones.flatMap((zone) => zone.years);
  const counts = {
    hours: zones.reduce((sum, { first, last }) => sum + (last - first) / HOUR_MS + 1, 0),
    present: years.reduce((sum, year) => sum + year.hours, 0),
    estimated: years.reduce((sum, year) => sum + year.estimated, 0),
  };
  const [first, last] = [
    Math.min(...zones.map((zone) => zone.first)),
    Math.max(...zones.map((zone) => zone.last)),
  ];
  return [
    `${isWhole ? 'Lake' : 'Chosen'}: ${counted(zones.length, 'zone')} (${listed(
      zones.map(({ zone }) => zone),
      6,
    )}), direct intensity unless a column says lifecycle`,
    `Period: ${clockText(first)} to ${clockText(last + HOUR_MS)}, time zone UTC`,
    `Grid data of ${isWhole ? 'the whole lake' : 'those zones'}: ${describeHours(counts)}`,
    ...provenanceLines(manifest, zones),
  ];
}
