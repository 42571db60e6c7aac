import { col, defineJob, lit, max, min, percentile } from 'gridlake';
import profile from './daily-profile.js';

const METRICS = [
  { metric: 'carbon_intensity', of: 'avg_carbon_intensity' },
  { metric: 'cfe', of: 'avg_cfe' },
] as const;

function interpolate(sorted: readonly number[], fraction: number): number | null {
  if (sorted.length === 0) return null;
  const place = (sorted.length - 1) * fraction;
  const below = sorted[Math.floor(place)]!;
  return below + (sorted[Math.ceil(place)]! - below) * (place % 1);
}

/** For each zone and metric: how the 24 means of the daily profile are spread. */
export default defineJob({
  name: 'daily_percentiles',
  description: "The lowest, the quartiles and the highest of each zone's daily profile",
  incrementalBy: 'zone',
  // prettier-ignore
  columns: {
    zone: 'string', metric: 'string',
    min: 'double?', p25: 'double?', p50: 'double?', p75: 'double?', max: 'double?',
  },

  dataframe(lake) {
    const hours = lake.result(profile);
    return METRICS.map(({ metric, of }) =>
      hours.withColumn('metric', lit(metric)).withColumn('mean', col(of)),
    )
      .reduce((all, next) => all.union(next))
      .groupBy('zone', 'metric')
      .agg({
        min: min('mean'),
        p25: percentile('mean', 0.25),
        p50: percentile('mean', 0.5),
        p75: percentile('mean', 0.75),
        max: max('mean'),
      })
      .orderBy('zone', 'metric');
  },

  rdd: (lake) =>
    lake
      .result(profile)
      .groupBy((hour) => hour.zone)
      .sortByKey()
      .flatMap(([zone, hours]) =>
        METRICS.map(({ metric, of }) => {
          const means = hours.flatMap((hour) => hour[of] ?? []).sort((a, b) => a - b);
          const at = (fraction: number) => interpolate(means, fraction);
          return { zone, metric, min: at(0), p25: at(0.25), p50: at(0.5), p75: at(0.75), max: at(1) };
        }),
      ),
});
