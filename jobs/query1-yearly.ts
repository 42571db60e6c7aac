import { avg, count, defineJob, max, min } from 'gridlake';
import { addValue, highest, lowest, mean, mergeStats, oneName, statsOf } from './running.js';

/** For each zone and year: how low, how high and how typical were carbon intensity and the carbon-free share? */
export default defineJob({
  name: 'query1_yearly',
  description: 'Lowest, highest and mean intensity and CFE, by zone and year',
  incrementalBy: 'zone',
  perYear: true,
  columns: {
    zone: 'string',
    country: 'string?',
    year: 'int',
    min_carbon_intensity: 'double?',
    max_carbon_intensity: 'double?',
    avg_carbon_intensity: 'double?',
    min_cfe: 'double?',
    max_cfe: 'double?',
    avg_cfe: 'double?',
    hours: 'int',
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

  rdd: (lake) =>
    lake
      .electricity('zone', 'country', 'year', 'carbon_intensity', 'cfe')
      .map((hour) => [[hour.zone, hour.year] as const, hour])
      .combineByKey(
        (hour) => ({ country: hour.country, carbon: statsOf(hour.carbon_intensity), cfe: statsOf(hour.cfe) }),
        (year, hour) => {
          year.country = oneName(year.country, hour.country);
          addValue(year.carbon, hour.carbon_intensity);
          addValue(year.cfe, hour.cfe);
          return year;
        },
        (a, b) => ({
          country: oneName(a.country, b.country),
          carbon: mergeStats(a.carbon, b.carbon),
          cfe: mergeStats(a.cfe, b.cfe),
        }),
      )
      .sortByKey()
      .map(([[zone, year], { country, carbon, cfe }]) => ({
        zone,
        country,
        year,
        min_carbon_intensity: lowest(carbon),
        max_carbon_intensity: highest(carbon),
        avg_carbon_intensity: mean(carbon),
        min_cfe: lowest(cfe),
        max_cfe: highest(cfe),
        avg_cfe: mean(cfe),
        hours: carbon.count,
      })),
});
