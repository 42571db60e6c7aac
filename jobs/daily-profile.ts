import { avg, defineJob, expr } from 'gridlake';
import { mean, mergeStats, statsOf } from './running.js';

/** For each zone and UTC hour of the day: the mean carbon intensity and carbon-free share. */
export default defineJob({
  name: 'daily_profile',
  incrementalBy: 'zone',
  columns: { zone: 'string', hour: 'int', avg_carbon_intensity: 'double?', avg_cfe: 'double?' },

  dataframe: (lake) =>
    lake
      .electricity()
      .withColumn('hour', expr<number>`hour(datetime)`)
      .groupBy('zone', 'hour')
      .agg({ avg_carbon_intensity: avg('carbon_intensity'), avg_cfe: avg('cfe') })
      .orderBy('zone', 'hour'),

  rdd: (lake) =>
    lake
      .electricity('zone', 'datetime', 'carbon_intensity', 'cfe')
      .map((hour) => [
        [hour.zone, hour.datetime.getUTCHours()] as const,
        { carbon: statsOf(hour.carbon_intensity), cfe: statsOf(hour.cfe) },
      ])
      .reduceByKey((a, b) => ({ carbon: mergeStats(a.carbon, b.carbon), cfe: mergeStats(a.cfe, b.cfe) }))
      .map(([[zone, hour], { carbon, cfe }]) => ({
        zone,
        hour,
        avg_carbon_intensity: mean(carbon),
        avg_cfe: mean(cfe),
      }))
      .sortBy((row) => [row.zone, row.hour]),
});
