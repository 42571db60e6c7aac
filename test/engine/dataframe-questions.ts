// Twelve questions that analysts ask, with neither SQL text nor a function of one's own. A job imports this file.
import * as g from 'gridlake';

const { avg, col, count, Window } = g;
const CI = 'carbon_intensity';
const yearly = (lake) =>
  lake
    .electricity()
    .groupBy('zone', 'year')
    .agg({ mean: avg(CI) });
const side = (lake, name) =>
  lake
    .electricity()
    .dropna(CI)
    .select('datetime', col('zone').alias(name), col(CI).alias(`${name}_ci`));
const byTime = Window.partitionBy('zone').orderBy('datetime');

export const QUESTIONS = {
  'q01-rolling-mean': (lake) =>
    lake
      .electricity()
      .groupBy('zone', g.toDate('datetime').alias('day'))
      .agg({ daily: avg(CI) })
      .withColumn(
        'rolling7',
        avg('daily').over(
          Window.partitionBy('zone')
            .orderBy(g.unixTimestamp('day'))
            .rangeBetween(-6 * 86_400, 0),
        ),
      )
      .filter(col('day').between('2023-12-28', '2024-01-04'))
      .orderBy('zone', 'day'),
  'q02-year-over-year': (lake) =>
    yearly(lake)
      .withColumn(
        'change_pct',
        col('mean')
          .divide(g.lag('mean').over(Window.partitionBy('zone').orderBy('year')))
          .minus(1)
          .multiply(100),
      )
      .orderBy('zone', 'year'),
  'q03-rank': (lake) =>
    yearly(lake)
      .select('year', g.rank().over(Window.partitionBy('year').orderBy('mean')).alias('rank'), 'zone', 'mean')
      .orderBy('year', 'rank'),
  'q04-percentiles': (lake) =>
    lake
      .electricity()
      .groupBy('zone')
      .agg({
        p05: g.percentile(CI, 0.05),
        p50: g.median(CI),
        p95: g.percentile(CI, 0.95),
        p999: g.percentile(CI, 0.999),
      })
      .orderBy('zone'),
  'q05-stddev': (lake) =>
    lake
      .electricity()
      .groupBy('zone', 'year')
      .agg({ stddev: g.stddev(CI) })
      .orderBy('zone', 'year'),
  'q06-local-hour': (lake) =>
    lake
      .electricity()
      .filter(col('zone').equalTo('IT'))
      .groupBy(g.hour('datetime', 'Europe/Rome').alias('hour'))
      .agg({ mean: avg(CI), hours: count() })
      .orderBy('hour'),
  'q07-pivot': (lake) =>
    lake
      .electricity()
      .groupBy('zone')
      .pivot(g.concat(g.lit('y'), 'year'), ['y2021', 'y2022', 'y2023', 'y2024'])
      .agg({ mean: avg(CI) })
      .orderBy('zone'),
  'q08-capacity': (lake) =>
    yearly(lake)
      .filter(col('year').equalTo(2024))
      .join(lake.plants(), col('zone').equalTo(col('country_code')))
      .groupBy('country_code', col('mean').alias('mean_2024'))
      .agg({
        plants: count(),
        capacity_mw: g.sum('capacity_mw'),
        coal_mw: g.sum(g.when(col('fuel').equalTo('Coal'), col('capacity_mw'))),
      })
      .orderBy('country_code'),
  'q09-correlation': (lake) =>
    side(lake, 'a')
      .join(side(lake, 'b'), 'datetime')
      .filter(col('a').lt(col('b')))
      .groupBy('a', 'b')
      .agg({ r: g.corr('a_ci', 'b_ci'), hours: count() })
      .orderBy('a', 'b'),
  'q10-longest-run': (lake) =>
    lake
      .electricity()
      .filter(col('cfe').gt(90))
      .withColumn('run', g.unixTimestamp('datetime').divide(3600).minus(g.rowNumber().over(byTime)))
      .groupBy('zone', 'run')
      .agg({ start: g.min('datetime'), hours: count() })
      .groupBy('zone')
      .top(1, col('hours').desc(), 'start')
      .drop('run', 'rank')
      .orderBy('zone'),
  'q11-own-csv': (lake, { offices }) =>
    lake.read
      .csv(offices)
      .join(yearly(lake), ['zone', 'year'], 'left')
      .select('office', 'year', col('kwh').multiply(col('mean')).divide(1000).alias('emissions_kg'))
      .orderBy('office', 'year'),
  async 'q12-to-parquet'(lake, { out }) {
    await lake
      .electricity()
      .filter(col('year').equalTo(2024).and(col('zone').isin('IT', 'SE')).and(col('estimated').not()))
      .groupBy('zone', 'month')
      .agg({ mean: avg(CI), hours: count(CI) })
      .orderBy('zone', 'month')
      .write.parquet(out);
    return lake.read.parquet(out);
  },
};
