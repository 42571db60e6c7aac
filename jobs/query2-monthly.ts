import { avg, count, defineJob } from 'gridlake';
import { mean, mergeStats, statsOf } from './running.js';

/** For each zone and month: the mean carbon intensity and carbon-free share. */
export default defineJob({
  name: 'query2_monthly',
  incrementalBy: 'zone',
  perYear: true,
  columns: {
    zone: 'string',
    year: 'int',
    month: 'int',
    avg_carbon_intensity: 'double?',
    avg_cfe: 'double?',
    hours: 'int',
  },

  dataframe: (lake) =>
    lake
      .electricity()
      .groupBy('zone', 'year', 'month')
      .agg({
        avg_carbon_intensity: avg('carbon_intensity'),
        avg_cfe: avg('cfe'),
        hours: count('carbon_intensity'),
      })
      .orderBy('zone', 'year', 'month'),

  rdd: (lake) =>
    lake
      .electricity('zone', 'year', 'month', 'carbon_intensity', 'cfe')
      .map((hour) => [
        [hour.zone, hour.year, hour.month] as const,
        { carbon: statsOf(hour.carbon_intensity), cfe: statsOf(hour.cfe) },
      ])
      .reduceByKey((a, b) => ({ carbon: mergeStats(a.carbon, b.carbon), cfe: mergeStats(a.cfe, b.cfe) }))
      .map(([[zone, year, month], { carbon, cfe }]) => ({
        zone,
        year,
        month,
        avg_carbon_intensity: mean(carbon),
        avg_cfe: mean(cfe),
        hours: carbon.count,
      }))
      .sortBy((row) => [row.zone, row.year, row.month]),
});
