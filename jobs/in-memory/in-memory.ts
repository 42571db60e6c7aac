import { lit } from 'gridlake';
import type { Row, Schema } from '../../services/base/columns/schema.js';
import type { DataFrame, ElectricityRow, Job, Rdd, RddSources } from '../../services/engine/api.js';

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
    async dataframe(lake) {
      const hours = lake
        .electricity()
        .select(...columns)
        .cache();
      const loaded = await hours.count();
      const rows: unknown = await job.dataframe!({ ...lake, electricity: () => hours });
      return (rows as DataFrame<Row>).withColumn('rows_loaded', lit(loaded));
    },
    async rdd(lake) {
      const hours = lake.electricity(...columns).persist('both');
      const loaded = await hours.count();
      const rows: unknown = await job.rdd!({ ...lake, electricity: () => hours } as RddSources);
      return (await (rows as Rdd<Row>).collect()).map((row) => ({ ...row, rows_loaded: loaded }));
    },
  };
}
