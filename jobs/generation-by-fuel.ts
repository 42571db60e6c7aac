import { coalesce, col, count, defineJob, sum, Window } from 'gridlake';
import { FEW_PARTITIONS, mergeStats, statsOf, total } from './running.js';

/** For each zone, month and fuel: how much did it generate, and what share is that? Without megawatts, hours weigh alike. */
export default defineJob({
  name: 'generation_by_fuel',
  description: "Generation and each fuel's share of it, by zone and month. Only feeds give it",
  incrementalBy: 'zone',
  perYear: true,
  // prettier-ignore
  columns: {
    zone: 'string', year: 'int', month: 'int', fuel: 'string',
    generation_gwh: 'double?', share_pct: 'double?', hours: 'int',
  },

  dataframe: (lake) =>
    lake
      .generation()
      .groupBy('zone', 'year', 'month', 'fuel')
      .agg({ mwh: sum('mw'), weight: sum(coalesce('mw', 'share_pct')), hours: count('share_pct') })
      .withColumn('generation_gwh', col('mwh').divide(1000))
      .withColumn(
        'share_pct',
        col('weight')
          .divide(sum('weight').over(Window.partitionBy('zone', 'year', 'month')))
          .multiply(100),
      )
      .orderBy('zone', 'year', 'month', 'fuel'),

  rdd: (lake) =>
    lake
      .generation('zone', 'year', 'month', 'fuel', 'mw', 'share_pct')
      .map(({ zone, year, month, fuel, mw, share_pct }) => [
        [zone, year, month, fuel] as const,
        { mwh: statsOf(mw), weight: statsOf(mw ?? share_pct) },
      ])
      .reduceByKey(
        (a, b) => ({ mwh: mergeStats(a.mwh, b.mwh), weight: mergeStats(a.weight, b.weight) }),
        FEW_PARTITIONS,
      )
      .map(([[zone, year, month, fuel], totals]) => [[zone, year, month] as const, { fuel, ...totals }])
      .groupByKey(FEW_PARTITIONS)
      .flatMap(([[zone, year, month], fuels]) => {
        const whole = fuels.reduce((all, { weight }) => all + weight.sum, 0);
        // prettier-ignore
        return fuels.map(({ fuel, mwh, weight }) => ({
          zone, year, month, fuel,
          generation_gwh: total(mwh) && mwh.sum / 1000, share_pct: (weight.sum / whole) * 100, hours: weight.count,
        }));
      })
      .sortBy((row) => [row.zone, row.year, row.month, row.fuel]),
});
