import { avg, defineJob, expr } from 'gridlake';

/**
 * For the report's heat map, and not published: the mean intensity of each calendar month and UTC hour. A zone's
 * 288 means are one JSON array, January's 24 first, since a run with nothing to do must still read them back.
 */
export default defineJob({
  name: 'report_hours',
  incrementalBy: 'zone',
  columns: { zone: 'string', means: 'string' },

  async dataframe(lake) {
    const cells = await lake
      .electricity()
      .withColumn('cell', expr<number>`(month - 1) * 24 + hour(datetime)`)
      .groupBy('zone', 'cell')
      .agg({ mean: avg('carbon_intensity') })
      .orderBy('zone')
      .collect();
    const zones = new Map<string, (number | null)[]>();
    for (const { zone, cell, mean } of cells) {
      if (!zones.has(zone)) zones.set(zone, Array<null>(12 * 24).fill(null));
      zones.get(zone)![cell] = mean && Number(mean.toFixed(mean < 100 ? 1 : 0));
    }
    return [...zones].map(([zone, means]) => ({ zone, means: JSON.stringify(means) }));
  },
});
