import { defineJob, sum } from 'gridlake';
import totals from './daily-profile-totals.js';

function meanOf<Year>(
  years: Year[],
  pick: (year: Year) => [total: number | null, hours: number],
): number | null {
  const [total, hours] = years
    .map(pick)
    .reduce<[number, number]>(([a, m], [b, n]) => [a + (b ?? 0), m + n], [0, 0]);
  return hours > 0 ? total / hours : null;
}

/** For each zone and UTC hour of the day: the mean carbon intensity and carbon-free share. */
export default defineJob({
  name: 'daily_profile',
  description: 'Mean intensity and CFE, by zone and UTC hour of the day',
  incrementalBy: 'zone',
  columns: { zone: 'string', hour: 'int', avg_carbon_intensity: 'double?', avg_cfe: 'double?' },

  dataframe: (lake) =>
    lake
      .result(totals)
      .groupBy('zone', 'hour')
      .agg({
        avg_carbon_intensity: sum('carbon').divide(sum('carbon_hours')),
        avg_cfe: sum('cfe').divide(sum('cfe_hours')),
      })
      .orderBy('zone', 'hour'),

  rdd: (lake) =>
    lake
      .result(totals)
      .groupBy((row) => [row.zone, row.hour] as const)
      .sortByKey()
      .map(([[zone, hour], years]) => ({
        zone,
        hour,
        avg_carbon_intensity: meanOf(years, (year) => [year.carbon, year.carbon_hours]),
        avg_cfe: meanOf(years, (year) => [year.cfe, year.cfe_hours]),
      })),
});
