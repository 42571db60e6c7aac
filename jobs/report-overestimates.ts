import { col, count, defineJob, sum } from 'gridlake';

// The hours of a leap year, as at ingest.
const FULL_YEAR_GWH_PER_MW = 8.784;

/** For the report's note, and not published: the plants whose estimate exceeds a year at full power. */
export default defineJob({
  name: 'report_overestimates',
  columns: { country_code: 'string', plants: 'int', estimated_generation_gwh: 'double?' },

  dataframe: (lake) =>
    lake
      .plants()
      .filter(col('estimated_generation_gwh').gt(col('capacity_mw').multiply(FULL_YEAR_GWH_PER_MW)))
      .groupBy('country_code')
      .agg({ plants: count(), estimated_generation_gwh: sum('estimated_generation_gwh') })
      .orderBy('country_code'),
});
