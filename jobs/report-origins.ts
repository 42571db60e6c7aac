import { count, defineJob, sum } from 'gridlake';

/** For the report, and not published: amounts by origin, which add up to a year as shares do not. */
export default defineJob({
  name: 'report_origins',
  incrementalBy: 'zone',
  perYear: true,
  // prettier-ignore
  columns: { zone: 'string', year: 'int', month: 'int', origin: 'string', mwh: 'double?', tonnes: 'double?', hours: 'int' },

  dataframe: (lake) =>
    lake
      .supply()
      .groupBy('zone', 'year', 'month', 'origin')
      .agg({ mwh: sum('mw'), tonnes: sum('emissions_t'), hours: count() })
      .orderBy('zone', 'year', 'month', 'origin'),
});
