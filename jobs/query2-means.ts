import { avg, count, defineJob } from 'gridlake';
import { addHour, FEW_PARTITIONS, mean, mergeTotals, startTotals } from './running.js';

export const MONTHLY = {
  zone: 'string',
  year: 'int',
  month: 'int',
  avg_carbon_intensity: 'double?',
  avg_cfe: 'double?',
  hours: 'int',
} as const;

/** The one pass over the hours that both results of query 2 are made from. It is not published. */
export default defineJob({
  name: 'query2_means',
  incrementalBy: 'zone',
  perYear: true,
  columns: { ...MONTHLY, cfe_hours: 'int' },

  dataframe: (lake) =>
    lake
      .electricity()
      .groupBy('zone', 'year', 'month')
      .agg({
        avg_carbon_intensity: avg('carbon_intensity'),
        avg_cfe: avg('cfe'),
        hours: count('carbon_intensity'),
        cfe_hours: count('cfe'),
      })
      .orderBy('zone', 'year', 'month'),

  rdd: (lake) =>
    lake
      .electricity('zone', 'year', 'month', 'carbon_intensity', 'cfe')
      .map((hour) => [[hour.zone, hour.year, hour.month] as const, hour])
      .combineByKey(startTotals, addHour, mergeTotals, FEW_PARTITIONS)
      .map(([[zone, year, month], { carbon, cfe }]) => ({
        zone,
        year,
        month,
        avg_carbon_intensity: mean(carbon),
        avg_cfe: mean(cfe),
        hours: carbon.count,
        cfe_hours: cfe.count,
      }))
      .sortBy((row) => [row.zone, row.year, row.month]),
});
