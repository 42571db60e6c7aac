import { col, defineJob, lit } from 'gridlake';
import monthly from './query2-monthly.js';
import { forRanking, TIE_DECIMALS } from './ties.js';

const PLACES = 5;

const RANKINGS = [
  { ranking: 'highest_carbon', by: 'avg_carbon_intensity', sign: -1 },
  { ranking: 'lowest_carbon', by: 'avg_carbon_intensity', sign: 1 },
  { ranking: 'highest_cfe', by: 'avg_cfe', sign: -1 },
  { ranking: 'lowest_cfe', by: 'avg_cfe', sign: 1 },
] as const;

/** For each zone: the five highest and lowest months by each monthly mean. Of equal months, the earlier is first. */
export default defineJob({
  name: 'query2_rankings',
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
    const months = lake.result(monthly);
    return RANKINGS.map(({ ranking, by, sign }, position) =>
      months
        .filter(col(by).isNotNull())
        .withColumn('ranking', lit(ranking))
        .withColumn('position', lit(position))
        .withColumn('score', col(by).round(TIE_DECIMALS).multiply(sign)),
    )
      .reduce((all, next) => all.union(next))
      .groupBy('zone', 'position')
      .top(PLACES, 'score', 'year', 'month')
      .orderBy('zone', 'position', 'rank');
  },

  rdd: (lake) =>
    lake
      .result(monthly)
      .groupBy((month) => month.zone)
      .sortByKey()
      .flatMap(([, months]) =>
        RANKINGS.flatMap(({ ranking, by, sign }) =>
          months
            .filter((month) => month[by] !== null)
            .sort(
              (a, b) =>
                sign * (forRanking(a[by]!) - forRanking(b[by]!)) || a.year - b.year || a.month - b.month,
            )
            .slice(0, PLACES)
            .map((month, place) => ({ ...month, ranking, rank: place + 1 })),
        ),
      ),
});
