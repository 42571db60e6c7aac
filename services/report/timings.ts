import type { RowOf } from '../base/columns/schema.js';

export const TIMINGS_NAME = 'bench_timings';

// prettier-ignore
export const TIMINGS_COLUMNS = {
  engine: 'string', query: 'string', api: 'string', format: 'string',
  load_median_ms: 'double', load_min_ms: 'double', load_max_ms: 'double',
  execution_median_ms: 'double', execution_min_ms: 'double', execution_max_ms: 'double',
  total_median_ms: 'double', total_min_ms: 'double', total_max_ms: 'double',
  runs: 'int', rows: 'int', size_bytes: 'int',
} as const;

/** One query in one variant, on one format and engine. */
export type Timing = RowOf<typeof TIMINGS_COLUMNS>;

export type Phase = 'load' | 'execution' | 'total';

/** With fewer, no difference can be told from noise. */
export const FEWEST_RUNS = 3;
