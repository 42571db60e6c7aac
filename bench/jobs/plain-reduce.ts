import { defineJob } from 'gridlake';
import query1 from '../../jobs/query1-yearly.js';
import { highest, lowest, mean, mergeStats, oneName, statsOf } from '../../jobs/running.js';

/** Query 1 as most people would first write it, with new objects for every hour and every merge. */
export default defineJob({
  name: 'plain_reduce',
  columns: query1.columns,
  // prettier-ignore
  rdd: (lake) =>
    lake
      .electricity('zone', 'country', 'year', 'carbon_intensity', 'cfe')
      .map((hour) => [
        [hour.zone, hour.year] as const,
        { country: hour.country, carbon: statsOf(hour.carbon_intensity), cfe: statsOf(hour.cfe) },
      ])
      .reduceByKey((a, b) => ({
        country: oneName(a.country, b.country), carbon: mergeStats(a.carbon, b.carbon), cfe: mergeStats(a.cfe, b.cfe),
      }))
      .map(([[zone, year], { country, carbon, cfe }]) => ({
        zone, country, year,
        min_carbon_intensity: lowest(carbon), max_carbon_intensity: highest(carbon), avg_carbon_intensity: mean(carbon),
        min_cfe: lowest(cfe), max_cfe: highest(cfe), avg_cfe: mean(cfe), hours: carbon.count,
      }))
      .sortBy((row) => [row.zone, row.year]),
});
