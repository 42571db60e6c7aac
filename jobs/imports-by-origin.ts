import { col, defineJob, sum, when, Window } from 'gridlake';
import { FEW_PARTITIONS } from './running.js';

function percentOfMonth(name: 'mwh' | 'tonnes') {
  const whole = sum(name).over(Window.partitionBy('zone', 'year', 'month'));
  return when(whole.gt(0), col(name).divide(whole).multiply(100));
}

/** For each zone and month: where was its power generated, and where were its emissions made? It is an origin itself. */
export default defineJob({
  name: 'imports_by_origin',
  description:
    "Each country's share of a zone's power and emissions, by month. Only consumption feeds give it",
  incrementalBy: 'zone',
  perYear: true,
  // prettier-ignore
  columns: {
    zone: 'string', year: 'int', month: 'int', origin: 'string', supply_pct: 'double?', emissions_pct: 'double?',
  },

  dataframe: (lake) =>
    lake
      .supply()
      .groupBy('zone', 'year', 'month', 'origin')
      .agg({ mwh: sum('mw'), tonnes: sum('emissions_t') })
      .withColumn('supply_pct', percentOfMonth('mwh'))
      .withColumn('emissions_pct', percentOfMonth('tonnes'))
      .orderBy('zone', 'year', 'month', 'origin'),

  rdd: (lake) =>
    lake
      .supply('zone', 'year', 'month', 'origin', 'mw', 'emissions_t')
      .map((row) => [
        [row.zone, row.year, row.month, row.origin] as const,
        { mwh: row.mw, tonnes: row.emissions_t },
      ])
      .reduceByKey((a, b) => ({ mwh: a.mwh + b.mwh, tonnes: a.tonnes + b.tonnes }), FEW_PARTITIONS)
      .map(([[zone, year, month, origin], totals]) => [[zone, year, month] as const, { origin, ...totals }])
      .groupByKey(FEW_PARTITIONS)
      .flatMap(([[zone, year, month], origins]) => {
        const percent = (part: number, name: 'mwh' | 'tonnes'): number | null => {
          const whole = origins.reduce((all, each) => all + each[name], 0);
          return whole > 0 ? (part / whole) * 100 : null;
        };
        // prettier-ignore
        return origins.map(({ origin, mwh, tonnes }) => ({
          zone, year, month, origin, supply_pct: percent(mwh, 'mwh'), emissions_pct: percent(tonnes, 'tonnes'),
        }));
      })
      .sortBy((row) => [row.zone, row.year, row.month, row.origin]),
});
