import { count, defineJob, hour, sum } from 'gridlake';
import { addHour, FEW_PARTITIONS, mergeTotals, startTotals, total } from './running.js';

/** What the daily profile is made of, and not published. It is kept by year, so that a new hour costs only its year. */
export default defineJob({
  name: 'daily_profile_totals',
  incrementalBy: 'zone',
  perYear: true,
  // prettier-ignore
  columns: {
    zone: 'string', year: 'int', hour: 'int',
    carbon: 'double?', carbon_hours: 'int', cfe: 'double?', cfe_hours: 'int',
  },

  dataframe: (lake) =>
    lake
      .electricity()
      .withColumn('hour', hour('datetime'))
      .groupBy('zone', 'year', 'hour')
      .agg({
        carbon: sum('carbon_intensity'),
        carbon_hours: count('carbon_intensity'),
        cfe: sum('cfe'),
        cfe_hours: count('cfe'),
      })
      .orderBy('zone', 'year', 'hour'),

  rdd: (lake) =>
    lake
      .electricity('zone', 'year', 'datetime', 'carbon_intensity', 'cfe')
      .map((hour) => [[hour.zone, hour.year, hour.datetime.getUTCHours()] as const, hour])
      .combineByKey(startTotals, addHour, mergeTotals, FEW_PARTITIONS)
      .map(([[zone, year, hour], { carbon, cfe }]) => ({
        zone,
        year,
        hour,
        carbon: total(carbon),
        carbon_hours: carbon.count,
        cfe: total(cfe),
        cfe_hours: cfe.count,
      }))
      .sortBy((row) => [row.zone, row.year, row.hour]),
});
