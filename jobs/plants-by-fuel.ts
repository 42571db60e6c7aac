import { defineJob } from 'gridlake';
import { mergeTotals, TOTAL_AGGREGATES, TOTAL_COLUMNS, totalsOf, totalsRow } from './plant-totals.js';

/** Each country's plants, capacity and estimated generation, by primary fuel. */
export default defineJob({
  name: 'plants_by_fuel',
  description: 'Power plants, capacity and estimated generation, by country and fuel',
  columns: { country_code: 'string', country: 'string?', fuel: 'string?', ...TOTAL_COLUMNS },

  dataframe: (lake) =>
    lake.plants().groupBy('country_code', 'fuel').agg(TOTAL_AGGREGATES).orderBy('country_code', 'fuel'),

  rdd: (lake) =>
    lake
      .plants('country_code', 'country', 'fuel', 'capacity_mw', 'estimated_generation_gwh')
      .map((plant) => [[plant.country_code, plant.fuel] as const, totalsOf(plant)])
      .reduceByKey(mergeTotals)
      .sortByKey()
      .map(([[country_code, fuel], totals]) => ({ country_code, fuel, ...totalsRow(totals) })),
});
