import { col, count, defineJob, hour, sum } from 'gridlake';

export const CELLS = 12 * 24;

/** What the heat map is made of, by year: for each calendar month and UTC hour, as JSON, a total and its hours. */
export default defineJob({
  name: 'report_hours_totals',
  incrementalBy: 'zone',
  perYear: true,
  columns: { zone: 'string', year: 'int', cells: 'string' },

  async dataframe(lake) {
    const rows = await lake
      .electricity()
      .withColumn('cell', col('month').minus(1).multiply(24).plus(hour('datetime')))
      .groupBy('zone', 'year', 'cell')
      .agg({ total: sum('carbon_intensity'), hours: count('carbon_intensity') })
      .orderBy('zone', 'year')
      .collect();
    const years: { zone: string; year: number; cells: number[] }[] = [];
    for (const { zone, year, cell, total, hours } of rows) {
      let last = years.at(-1);
      if (last?.zone !== zone || last.year !== year)
        years.push((last = { zone, year, cells: Array<number>(2 * CELLS).fill(0) }));
      // Far finer than the map shows, and a third of the digits.
      last.cells[2 * cell!] = Math.round((total ?? 0) * 1000) / 1000;
      last.cells[2 * cell! + 1] = hours;
    }
    return years.map((year) => ({ ...year, cells: JSON.stringify(year.cells) }));
  },
});
