import type { Row, Schema } from '../../services/base/columns/schema.js';
import type { DataFrame, ElectricityRow, Job, Rdd, RddSources } from '../../services/engine/api.js';

type Built = DataFrame<Row> | Rdd<Row>;

async function withCount(hours: { count(): Promise<number> }, build: () => unknown): Promise<Row[]> {
  const rows_loaded = await hours.count();
  return (await ((await build()) as Built).collect()).map((row) => ({ ...row, rows_loaded }));
}

/**
 * The job in two steps that a clock can tell apart, since the engines otherwise stream rows from the reader into the
 * query. Its first action loads these columns into memory, and the job itself then runs on them.
 */
export function inMemory<S extends Schema>(
  job: Job<S>,
  columns: [keyof ElectricityRow, ...(keyof ElectricityRow)[]],
): Job {
  return {
    name: job.name,
    columns: { ...job.columns, rows_loaded: 'int' },
    dataframe(lake) {
      const hours = lake
        .electricity()
        .select(...columns)
        .cache();
      return withCount(hours, () => job.dataframe!({ ...lake, electricity: () => hours }));
    },
    rdd(lake) {
      const hours = lake.electricity(...columns).persist('both');
      return withCount(hours, () => job.rdd!({ ...lake, electricity: () => hours } as RddSources));
    },
  };
}
