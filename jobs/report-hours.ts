import { defineJob } from 'gridlake';
import totals, { CELLS } from './report-hours-totals.js';

/**
 * For the report's heat map, and not published: the mean intensity of each calendar month and UTC hour. A zone's
 * 288 means are one JSON array, January's 24 first, since a run with nothing to do must still read them back.
 */
export default defineJob({
  name: 'report_hours',
  incrementalBy: 'zone',
  columns: { zone: 'string', means: 'string' },

  async dataframe(lake) {
    const zones = new Map<string, number[]>();
    for (const { zone, cells } of await lake.result(totals).orderBy('zone', 'year').collect()) {
      const earlier = zones.get(zone);
      zones.set(
        zone,
        (JSON.parse(cells) as number[]).map((value, at) => value + (earlier?.[at] ?? 0)),
      );
    }
    return [...zones].map(([zone, cells]) => {
      const means = Array.from({ length: CELLS }, (_, cell) => cells[2 * cell]! / cells[2 * cell + 1]!);
      // JSON writes the NaN of a cell without hours as null.
      return { zone, means: JSON.stringify(means.map((mean) => Number(mean.toFixed(mean < 100 ? 1 : 0)))) };
    });
  },
});
