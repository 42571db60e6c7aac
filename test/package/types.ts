// Compiled against the installed package. Each expected error fails the check if it stops being one.
import { avg, coalesce, col, defineJob, expr, hour, lag, max, query, run, udf, when, Window } from 'gridlake';

export const report: Promise<string> = run({ sources: ['data'], api: 'rdd' }).then(
  (summary) => summary.report,
);
// @ts-expect-error no such format
void query('query1', { format: 'orc' });
export const best: Promise<unknown[]> = when({ zone: 'DE', hours: 1.5, before: new Date() });
// @ts-expect-error a load's hours are a number
void when({ zone: 'DE', hours: '3' });

export default defineJob({
  name: 'typed',
  columns: { zone: 'string', mean: 'double?' },
  async dataframe(lake) {
    const hours = lake.electricity();
    // @ts-expect-error misspelt in select
    hours.select('zoen');
    // @ts-expect-error misspelt in an expression
    hours.filter(col('cfe').gt(50).and(col('yaer').equalTo(2024)));
    // @ts-expect-error misspelt in an aggregate
    hours.groupBy('zone').agg({ mean: avg('carbon') });
    // @ts-expect-error misspelt in a sort key
    hours.orderBy(col('cef').desc());
    // @ts-expect-error misspelt in SQL
    hours.withColumn('x', expr`abs(${col('cef')})`);
    // @ts-expect-error misspelt in a udf's argument
    hours.withColumn('x', udf(['double'], 'double', Math.abs)('cef'));
    // @ts-expect-error dropped by the select before
    hours.select('zone').orderBy('year');

    // @ts-expect-error misspelt in coalesce
    hours.withColumn('x', coalesce('zone_nmae', 'zone'));

    // @ts-expect-error misspelt in a window
    hours.withColumn('x', lag('cfe').over(Window.partitionBy('zone').orderBy('datetmie')));
    // @ts-expect-error misspelt in a time function
    hours.withColumn('x', hour('datetmie', 'Europe/Rome'));
    // @ts-expect-error dropped
    hours.drop('cfe').select('cfe');
    // @ts-expect-error a semi join keeps only the left side
    hours.join(lake.plants(), 'country_code', 'left_semi').select('fuel');
    const clean = when(col('cfe').gt(90), col('carbon_intensity'));
    hours
      .groupBy('zone')
      .agg({ mean: avg(when(col('cfe').gt(90), col('cfe'))), other: avg(clean.otherwise(0)) });
    const [wide] = await hours
      .groupBy(hour('datetime').alias('hour'))
      .pivot('year', [2023, 2024])
      .agg({ mean: avg('cfe') })
      .fillna(0)
      .collect();
    wide?.[2024].toFixed(wide.hour);

    const filled = hours
      .withColumn('x', coalesce('cfe', 0))
      .withColumn('y', expr<number | null>`abs(${col('cfe')})`);
    (await filled.select(col('x')).collect())[0]?.x.toFixed();
    filled.select('x').union(filled.select('y').withColumnRenamed('y', 'x'));
    hours
      .rdd()
      .mapPartitions((rows) => rows.map((hour) => [hour.zone, 1]))
      .reduceByKey((a, b) => a + b);
    const [row] = await hours
      .dropna('cfe')
      .groupBy('zone')
      .agg({ last: max('datetime') })
      .collect();
    row?.last?.getTime();
    return hours.groupBy('zone').agg({ mean: avg('cfe') });
  },
  // @ts-expect-error the rows lack the declared column `mean`
  rdd: (lake) => lake.electricity('zone'),
});
