// The part of the public API that a job is written with. Spark's executors get this much of gridlake.
export { defineJob, type Job } from './job/define.js';
export {
  avg,
  coalesce,
  col,
  count,
  expr,
  lit,
  max,
  min,
  percentile,
  sum,
  udf,
  when,
} from './dataframe/functions.js';
export { GridlakeError } from '../runtime/errors.js';

export type { DataFrame } from './dataframe/dataframe.js';
export type { Column } from './dataframe/expression.js';
export type { DataFrameSources } from './dataframe/sources.js';
export type { ElectricityRow, PlantRow } from './job/datasets.js';
export type { Rdd } from './rdd/rdd.js';
export type { Accumulator, Broadcast, RddSources } from './rdd/sources.js';
