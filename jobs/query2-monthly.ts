import { defineJob } from 'gridlake';
import means, { MONTHLY } from './query2-means.js';

/** For each zone and month: the mean carbon intensity and carbon-free share. */
export default defineJob({
  name: 'query2_monthly',
  description: 'Mean intensity and CFE, by zone and month',
  incrementalBy: 'zone',
  perYear: true,
  columns: MONTHLY,

  dataframe: (lake) => lake.result(means).orderBy('zone', 'year', 'month'),

  rdd: (lake) => lake.result(means).sortBy((row) => [row.zone, row.year, row.month]),
});
