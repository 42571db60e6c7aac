import { HOUR_MS } from '../../base/durations.js';
import type { ZoneSpan } from '../../lake/manifest.js';
import { type Stretch, WEEK_HOURS } from '../../report/browser/figures.js';
import { FUEL_BANDS } from '../../report/browser/fuels.js';
import { unpackColumn } from '../../report/browser/packing.js';

/** Each fuel's hours of the zone's last week, in the order of a stack. Null if it has none. */
export function fuelWeekOf({ first, last }: ZoneSpan, stretches: Stretch[]) {
  const from = Math.max(first, last - (WEEK_HOURS - 1) * HOUR_MS);
  for (const [unit, measure] of Object.entries({ mw: 'mw', pct: 'share_pct' })) {
    const series = FUEL_BANDS.map(({ id }) => ({
      fuel: id,
      values: unpackColumn(stretches, `${id}_${unit}`, { from, until: last + HOUR_MS }),
    })).filter(({ values }) => values.some((value) => value !== null));
    if (series.length > 0) return { start: new Date(from), measure, series };
  }
  return null;
}
