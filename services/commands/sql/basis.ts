import type { Manifest, ZoneSummary } from '../../lake/manifest.js';
import { basisLines } from '../../lake/provenance.js';
import { HOUR_MS } from '../../base/durations.js';
import { clockText } from '../../base/time-zone.js';
import { describeHours } from '../answer.js';

/** Which of a zone's hours a query selects is not known, so the counts are of them all. */
export function basisOf(manifest: Manifest, zones: readonly ZoneSummary[]): string[] {
  if (zones.length === 0) return basisLines(manifest, []);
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
  const period = `${clockText(first)} to ${clockText(last + HOUR_MS)} UTC`;
  const whose = zones.length === 1 ? 'this zone' : 'these zones';
  return basisLines(manifest, zones, `All grid data of ${whose}, ${period}: ${describeHours(counts)}`);
}
