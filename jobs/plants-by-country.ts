import { col, defineJob } from 'gridlake';
import { mergeTotals, TOTAL_AGGREGATES, TOTAL_COLUMNS, totalsOf, totalsRow } from './plant-totals.js';
import { forRanking, TIE_DECIMALS } from './ties.js';

/** Each country's plants, capacity and estimated generation, the largest generator first. */
export default defineJob({
  name: 'plants_by_country',
  description: 'Power plants, capacity and estimated generation, by country',
  columns: { country_code: 'string', country: 'string?', ...TOTAL_COLUMNS },

  dataframe: (lake) =>
    lake
      .plants()
      .groupBy('country_code')
      .agg(TOTAL_AGGREGATES)
      .orderBy(col('estimated_generation_gwh').round(TIE_DECIMALS).desc(), 'country_code'),

  rdd: (lake) =>
    lake
      .plants('country_code', 'country', 'capacity_mw', 'estimated_generation_gwh')
      .map((plant) => [plant.country_code, totalsOf(plant)])
      .reduceByKey(mergeTotals)
      .map(([country_code, totals]) => ({ country_code, ...totalsRow(totals) }))
      .sortBy((row) => [-forRanking(row.estimated_generation_gwh ?? -Infinity), row.country_code]),
});
