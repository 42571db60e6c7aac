import { col, defineJob, expr, lit, when } from 'gridlake';
import means from './query2-means.js';
import { forRanking, TIE_DECIMALS } from './ties.js';

const PLACES = 5;

const RANKINGS = [
  { ranking: 'highest_carbon', by: 'avg_carbon_intensity', values: 'hours', sign: -1 },
  { ranking: 'lowest_carbon', by: 'avg_carbon_intensity', values: 'hours', sign: 1 },
  { ranking: 'highest_cfe', by: 'avg_cfe', values: 'cfe_hours', sign: -1 },
  { ranking: 'lowest_cfe', by: 'avg_cfe', values: 'cfe_hours', sign: 1 },
] as const;

const halfOfHours = ({ year, month }: { year: number; month: number }): number =>
  12 * new Date(Date.UTC(year, month, 0)).getUTCDate();

/**
 * For each zone: the five highest and lowest months by each monthly mean. Of equal months, the earlier is first.
 * A month that has the metric for under half its hours comes after all that have more.
 */
export default defineJob({
  name: 'query2_rankings',
  description: "Each zone's five highest and lowest months, by intensity and CFE",
  incrementalBy: 'zone',
  columns: {
    zone: 'string',
    ranking: 'string',
    rank: 'int',
    year: 'int',
    month: 'int',
    avg_carbon_intensity: 'double?',
    avg_cfe: 'double?',
    hours: 'int',
  },

  dataframe(lake) {
    const months = lake
      .result(means)
      .withColumn('half', expr<number>`12 * day(last_day(make_date(year, month, 1)))`);
    return RANKINGS.map(({ ranking, by, values, sign }, position) =>
      months
        .filter(col(by).isNotNull())
        .withColumn('ranking', lit(ranking))
        .withColumn('position', lit(position))
        .withColumn('sparse', when(col(values).lt(col('half')), 1).otherwise(0))
        .withColumn('score', col(by).round(TIE_DECIMALS).multiply(sign)),
    )
      .reduce((all, next) => all.union(next))
      .groupBy('zone', 'position')
      .top(PLACES, 'sparse', 'score', 'year', 'month')
      .orderBy('zone', 'position', 'rank')
      .drop('position', 'half', 'sparse', 'score', 'cfe_hours');
  },

  rdd: (lake) =>
    lake
      .result(means)
      .groupBy((month) => month.zone)
      .sortByKey()
      .flatMap(([, months]) =>
        RANKINGS.flatMap(({ ranking, by, values, sign }) =>
          months
            .filter((month) => month[by] !== null)
            .map((month) => ({
              month,
              sparse: Number(month[values] < halfOfHours(month)),
              score: sign * forRanking(month[by]!),
              time: month.year * 12 + month.month,
            }))
            .sort((a, b) => a.sparse - b.sparse || a.score - b.score || a.time - b.time)
            .slice(0, PLACES)
            .map(({ month }, place) => ({ ...month, ranking, rank: place + 1 })),
        ),
      ),
});
