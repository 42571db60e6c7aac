// The part of the public API that a job is written with. Spark's executors get this much of gridlake.
export { defineJob, type Job } from './job/define.js';
export {
  asc,
  coalesce,
  col,
  desc,
  expr,
  greatest,
  isNotNull,
  isNull,
  least,
  lit,
  not,
  when,
} from './dataframe/functions/basic.js';
export * from './dataframe/functions/aggregates.js';
export { avg as mean, stddev as stddevSamp, variance as varSamp } from './dataframe/functions/aggregates.js';
export * from './dataframe/functions/maths.js';
export * from './dataframe/functions/positional.js';
export * from './dataframe/functions/text.js';
export * from './dataframe/functions/time.js';
// As Spark spells them.
export {
  dayOfMonth as dayofmonth,
  dayOfWeek as dayofweek,
  dayOfYear as dayofyear,
  weekOfYear as weekofyear,
} from './dataframe/functions/time.js';
export { udaf, udf } from './dataframe/functions/user-defined.js';
export { Window } from './dataframe/window.js';
export { GridlakeError } from '../base/errors.js';

export type { DataFrame } from './dataframe/dataframe.js';
export type { Column } from './dataframe/expression.js';
export type { DataFrameSources } from './dataframe/sources.js';
export type { WindowSpec } from './dataframe/window.js';
export type { ElectricityRow, PlantRow } from './job/datasets.js';
export type { Rdd } from './rdd/rdd.js';
export type { Accumulator, Broadcast, RddSources } from './rdd/sources.js';
