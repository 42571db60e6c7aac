import { col, count, defineJob } from 'gridlake';

/** For the report's marks, and not published: the months that have estimates, and how many. */
export default defineJob({
  name: 'report_estimates',
  incrementalBy: 'zone',
  perYear: true,
  columns: { zone: 'string', year: 'int', month: 'int', estimated: 'int' },

  dataframe: (lake) =>
    lake
      .electricity()
      .filter(col('estimated'))
      .groupBy('zone', 'year', 'month')
      .agg({ estimated: count('carbon_intensity') })
      .orderBy('zone', 'year', 'month'),
});
