import { basename, dirname } from 'node:path';
import { writeOutput } from '../../publish/out-folder.js';
import { renderFootprintPage } from '../../report/footprint-page.js';
import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import { groupBy } from '../../base/group-by.js';
import type { Footprint } from './match.js';
import { isMatched } from './slots.js';
import type { ProvenanceRecord } from '../../lake/provenance-record.js';

const MOST_DAYS_DRAWN = 92;

/** The mean load and intensity of each local hour of the day, over the matched hours. */
function dayShape({ slots, zone }: Footprint) {
  const byHour = groupBy(slots.filter(isMatched), ({ hour }) => zone.wallClock(hour * HOUR_MS) % DAY_MS);
  return [...byHour]
    .sort(([a], [b]) => a - b)
    .map(([time, own]) => {
      const hours = own.reduce((sum, slot) => sum + slot.meteredHours, 0);
      return {
        time: new Date(time).toISOString().slice(11, 16),
        kw: own.reduce((sum, slot) => sum + slot.kwh, 0) / hours,
        intensity: own.reduce((sum, slot) => sum + slot.intensity * slot.meteredHours, 0) / hours,
      };
    });
}

/** Draws a footprint into one file that works offline, and returns its full path. */
export async function writeFootprintPage(
  path: string,
  footprint: Footprint,
  provenance: ProvenanceRecord,
  by?: 'month' | 'day',
): Promise<string> {
  const { basis, warnings } = footprint.answer();
  const step = by ?? (footprint.rows('day').length > MOST_DAYS_DRAWN ? 'month' : 'day');
  const page = renderFootprintPage({
    figures: {
      total: footprint.rows()[0]!,
      step,
      periods: footprint.rows(step),
      day: dayShape(footprint),
      warnings,
    },
    zone: footprint.grid.name ?? footprint.grid.zone,
    basis,
    provenance,
    generated: footprint.grid.generated,
    createdAt: new Date(),
  });
  return writeOutput(dirname(path), basename(path), page);
}
