import { col, count, defineJob, sum, when } from 'gridlake';
import yearly from './query1-yearly.js';
import { mergeStats, statsOf, total } from './running.js';

const FOSSIL_FUELS = ['Coal', 'Gas', 'Oil', 'Petcoke'];

/** Each country's yearly carbon figures beside its fleet. Only a whole country's zone has the country's code as its id. */
export default defineJob({
  name: 'country_profile',
  description: "A country's yearly intensity and CFE, beside its plants and their fossil share",
  incrementalBy: 'country_code',
  columns: {
    country_code: 'string',
    country: 'string?',
    year: 'int',
    avg_carbon_intensity: 'double?',
    avg_cfe: 'double?',
    plants: 'int',
    capacity_mw: 'double?',
    fossil_capacity_pct: 'double?',
  },

  dataframe(lake) {
    const fleets = lake
      .plants()
      .groupBy('country_code')
      .agg({
        plants: count(),
        capacity_mw: sum('capacity_mw'),
        fossil_capacity_pct: sum(
          when(
            col('fuel')
              .isin(...FOSSIL_FUELS)
              .and(col('capacity_mw').isNotNull()),
            col('capacity_mw'),
          ).otherwise(0),
        )
          .divide(sum('capacity_mw'))
          .multiply(100),
      });
    return lake
      .result(yearly)
      .withColumnRenamed('zone', 'country_code')
      .join(fleets, 'country_code')
      .orderBy('country_code', 'year');
  },

  rdd(lake) {
    const fleets = lake
      .plants('country_code', 'fuel', 'capacity_mw')
      .map(({ country_code, fuel, capacity_mw }) => [
        country_code,
        {
          plants: 1,
          capacity: statsOf(capacity_mw),
          fossil: FOSSIL_FUELS.includes(fuel!) ? (capacity_mw ?? 0) : 0,
        },
      ])
      .reduceByKey((a, b) => ({
        plants: a.plants + b.plants,
        capacity: mergeStats(a.capacity, b.capacity),
        fossil: a.fossil + b.fossil,
      }));
    return lake
      .result(yearly)
      .map((year) => [year.zone, year])
      .join(fleets)
      .map(([country_code, [year, { plants, capacity, fossil }]]) => ({
        ...year,
        country_code,
        plants,
        capacity_mw: total(capacity),
        fossil_capacity_pct: capacity.sum > 0 ? (fossil / capacity.sum) * 100 : null,
      }))
      .sortBy((row) => [row.country_code, row.year]);
  },
});
