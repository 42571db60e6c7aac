import { col, defineJob, expr } from '../engine/api.js';
import { frameTotal, PROBE_COLUMNS, rddTotal } from './probe.js';

/** Reads what query2_monthly reads, and groups nothing. */
export default defineJob({
  name: 'query2_probe',
  columns: PROBE_COLUMNS,

  dataframe: (lake) =>
    frameTotal(
      lake,
      expr`length(${col('zone')}) + ${col('year')} + ${col('month')}
            + coalesce(${col('carbon_intensity')}, 0) + coalesce(${col('cfe')}, 0)`,
    ),

  rdd: (lake) =>
    rddTotal(
      lake.electricity('zone', 'year', 'month', 'carbon_intensity', 'cfe'),
      (hour) => hour.zone.length + hour.year + hour.month + (hour.carbon_intensity ?? 0) + (hour.cfe ?? 0),
    ),
});
