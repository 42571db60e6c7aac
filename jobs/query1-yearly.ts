import { avg, count, defineJob, max, min } from 'gridlake';
import { addHour, FEW_PARTITIONS, highest, lowest, mean, mergeTotals, startTotals } from './running.js';

/** For each zone and year: how low, how high and how typical were carbon intensity and the carbon-free share? */
export default defineJob({
  name: 'query1_yearly',
  description: 'Lowest, highest and mean intensity and CFE, by zone and year',
  incrementalBy: 'zone',
  perYear: true,
  // prettier-ignore
  columns: {
    zone: 'string', country: 'string?', year: 'int',
    min_carbon_intensity: 'double?', max_carbon_intensity: 'double?', avg_carbon_intensity: 'double?',
    min_cfe: 'double?', max_cfe: 'double?', avg_cfe: 'double?', hours: 'int',
  },

  dataframe: (lake) =>
    lake
      .electricity()
      .groupBy('zone', 'year')
      .agg({
        country: max('country'),
        min_carbon_intensity: min('carbon_intensity'),
        max_carbon_intensity: max('carbon_intensity'),
        avg_carbon_intensity: avg('carbon_intensity'),
        min_cfe: min('cfe'),
        max_cfe: max('cfe'),
        avg_cfe: avg('cfe'),
        hours: count('carbon_intensity'),
      })
      .orderBy('zone', 'year'),

  // prettier-ignore
  rdd: (lake) =>
    lake
      .electricity('zone', 'country', 'year', 'carbon_intensity', 'cfe')
      .map((hour) => [[hour.zone, hour.year] as const, hour])
      .combineByKey(startTotals, addHour, mergeTotals, FEW_PARTITIONS)
      .map(([[zone, year], { country, carbon, cfe }]) => ({
        zone, country, year,
        min_carbon_intensity: lowest(carbon), max_carbon_intensity: highest(carbon), avg_carbon_intensity: mean(carbon),
        min_cfe: lowest(cfe), max_cfe: highest(cfe), avg_cfe: mean(cfe), hours: carbon.count,
      }))
      .sortBy((row) => [row.zone, row.year]),
});
