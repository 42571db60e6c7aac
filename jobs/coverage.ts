import { col, type Column, count, dayOfYear, defineJob, expr, hour, lit, max, min, when } from 'gridlake';

const HOUR_MS = 3_600_000;

// Both variants reduce a day to a mask, with a bit for each hour that is present, so that no step sorts hours.
interface Year {
  days: number[];
  present: number;
  estimated: number;
}

function addHour(year: Year, hour: { ofYear: number; present: boolean; estimated: boolean }): Year {
  if (!hour.present) return year;
  year.days[Math.floor(hour.ofYear / 24)]! |= 1 << (hour.ofYear % 24);
  year.present++;
  if (hour.estimated) year.estimated++;
  return year;
}

const mergeYears = (a: Year, b: Year): Year => ({
  days: a.days.map((mask, day) => mask | b.days[day]!),
  present: a.present + b.present,
  estimated: a.estimated + b.estimated,
});

function longestGap(days: readonly number[], start: number, end: number): number {
  let longest = 0;
  for (let hour = start, gap = 0; hour < end; hour++) {
    gap = days[Math.floor(hour / 24)]! & (1 << (hour % 24)) ? 0 : gap + 1;
    longest = Math.max(longest, gap);
  }
  return longest;
}

/** The longest run of zeros in the text column `bits`, given that there is one of `least`. */
const longestZeros = (least = 0): Column<'bits', number> =>
  when(
    expr`instr(${col('bits')}, ${'0'.repeat(least + 1)}) > 0`,
    least < 21 ? longestZeros(least + 1) : 22,
  ).otherwise(least);

const hourOfYear = (time: number, year: number): number => (time - Date.UTC(year, 0)) / HOUR_MS;

/** The hour of the year at which the period starts or ends. The years that it does not cut get `uncut`. */
function edgeOfPeriod(time: number, uncut: Column<never, number>): Column<'year', number> {
  if (!Number.isFinite(time)) return uncut;
  const year = new Date(time).getUTCFullYear();
  return when(col('year').equalTo(year), hourOfYear(time, year)).otherwise(uncut);
}

/**
 * For each zone and UTC year: how many of its hours have a direct intensity, and the longest run without one. An hour
 * outside the period is neither expected nor a gap.
 */
export default defineJob({
  name: 'coverage',
  description: 'Hours expected, present and estimated, and the longest gap, by zone and year',
  incrementalBy: 'zone',
  perYear: true,
  // prettier-ignore
  columns: {
    zone: 'string', year: 'int',
    hours_expected: 'int', hours_present: 'int', hours_estimated: 'int', longest_gap_hours: 'int',
  },

  dataframe: (lake) =>
    lake
      .electricity()
      // Blank hours fall into one day of null, which keeps a year of blanks in the result.
      .withColumn('day', when(col('carbon_intensity').isNotNull(), dayOfYear('datetime').minus(1)))
      .withColumn('hour', hour('datetime'))
      .groupBy('zone', 'year', 'day')
      .agg({
        mask: expr<number>`bit_or(1 << hour)`,
        first_hour: min('hour'),
        last_hour: max('hour'),
        present: count('carbon_intensity'),
        estimates: count(when(col('estimated'), col('carbon_intensity'))),
      })
      .withColumn('bits', expr<string | null>`CASE WHEN day IS NOT NULL THEN bin(mask >> first_hour) END`)
      .withColumn('start_hour', edgeOfPeriod(lake.period.from, lit(0)))
      .withColumn('until_hour', expr<number | null>`day * 24 + last_hour + 1`)
      .withColumn(
        'gap_before',
        expr<number | null>`day * 24 + first_hour
          - coalesce(lag(until_hour) OVER (PARTITION BY zone, year ORDER BY day NULLS FIRST), start_hour)`,
      )
      .groupBy('zone', 'year', 'start_hour')
      .agg({
        hours_present: expr<number>`sum(present)`,
        hours_estimated: expr<number>`sum(estimates)`,
        between_days: max('gap_before'),
        within_days: max(longestZeros()),
        covered_until: max('until_hour'),
      })
      .withColumn(
        'end_hour',
        edgeOfPeriod(lake.period.until, expr<number, []>`24 * dayofyear(make_date(year, 12, 31))`),
      )
      .withColumn('hours_expected', expr<number>`end_hour - start_hour`)
      .withColumn(
        'longest_gap_hours',
        expr<number>`greatest(between_days, within_days, end_hour - coalesce(covered_until, start_hour))`,
      )
      .orderBy('zone', 'year'),

  rdd: (lake) =>
    lake
      .electricity('zone', 'year', 'datetime', 'carbon_intensity', 'estimated')
      .map((hour) => [
        [hour.zone, hour.year] as const,
        {
          ofYear: hourOfYear(hour.datetime.getTime(), hour.year),
          present: hour.carbon_intensity !== null,
          estimated: hour.estimated === true,
        },
      ])
      .combineByKey(
        (hour) => addHour({ days: Array<number>(366).fill(0), present: 0, estimated: 0 }, hour),
        addHour,
        mergeYears,
      )
      .map(([[zone, year], { days, present, estimated }]) => {
        const start = hourOfYear(Math.max(lake.period.from, Date.UTC(year, 0)), year);
        const end = hourOfYear(Math.min(lake.period.until, Date.UTC(year + 1, 0)), year);
        return {
          zone,
          year,
          hours_expected: end - start,
          hours_present: present,
          hours_estimated: estimated,
          longest_gap_hours: longestGap(days, start, end),
        };
      })
      .sortBy((row) => [row.zone, row.year]),
});
