// The engines stream rows from the reader into the query, so loading has no end that a clock could mark.
// A probe is a job that does the loading alone. It adds up every value, so that no engine can skip a column or
// answer from a file's statistics. Nobody reads the sum: the variants even count a text's length differently.
import {
  type Column,
  count,
  type DataFrameSources,
  type ElectricityRow,
  type Rdd,
  sum,
} from '../engine/api.js';

export const PROBE_COLUMNS = { rows: 'int', checksum: 'double?' } as const;

export const frameTotal = (lake: DataFrameSources, value: Column<keyof ElectricityRow, unknown>) =>
  lake
    .electricity()
    .groupBy()
    .agg({ rows: count(), checksum: sum(value) });

export async function rddTotal<T>(
  hours: Rdd<T>,
  valueOf: (hour: T) => number,
): Promise<{ rows: number; checksum: number }[]> {
  const total = await hours.aggregate(
    { rows: 0, checksum: 0 },
    (total, hour) => {
      total.rows++;
      total.checksum += valueOf(hour);
      return total;
    },
    (a, b) => ({ rows: a.rows + b.rows, checksum: a.checksum + b.checksum }),
  );
  return [total];
}
