import { col, defineJob, expr } from '../engine/api.js';
import { frameTotal, PROBE_COLUMNS, rddTotal } from './probe.js';

/** Reads what query1_yearly reads, and groups nothing. */
export default defineJob({
  name: 'query1_probe',
  columns: PROBE_COLUMNS,

  dataframe: (lake) =>
    frameTotal(
      lake,
      expr`length(${col('zone')}) + coalesce(length(${col('country')}), 0) + ${col('year')}
            + coalesce(${col('carbon_intensity')}, 0) + coalesce(${col('cfe')}, 0)`,
    ),

  rdd: (lake) =>
    rddTotal(
      lake.electricity('zone', 'country', 'year', 'carbon_intensity', 'cfe'),
      (hour) =>
        hour.zone.length +
        (hour.country?.length ?? 0) +
        hour.year +
        (hour.carbon_intensity ?? 0) +
        (hour.cfe ?? 0),
    ),
});
