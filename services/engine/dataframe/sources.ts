import type { Row, RowOf, Schema } from '../../base/columns/schema.js';
import type { Dataset } from '../../lake/datasets.js';
import type { Driver } from '../driver/driver.js';
import { checkSchema } from '../job/check-schema.js';
import { conform } from '../job/conform.js';
import type { DayAheadRow, ElectricityRow, GenerationRow, PlantRow, SupplyRow } from '../job/datasets.js';
import { type JobScope, jobScope } from '../job/scope.js';
import { exactMethods, wrongArgument } from './arguments.js';
import { DataFrame } from './dataframe.js';
import { DataFrameReader } from './files/reader.js';
import { datasetPlan, queryPlan } from './sql-views.js';

/** What a job's DataFrame variant starts from. Only the columns that it uses are read. */
export interface DataFrameSources extends JobScope {
  /** Each zone's hours. */
  electricity(): DataFrame<ElectricityRow>;
  /** The power plants. */
  plants(): DataFrame<PlantRow>;
  /** Each hour's output by fuel, from feeds. */
  generation(): DataFrame<GenerationRow>;
  /** Each hour's power by origin, for the zones whose imports are traced. */
  supply(): DataFrame<SupplyRow>;
  /** Each hour's wholesale price, and the operators' forecasts of wind and sun. */
  dayAhead(): DataFrame<DayAheadRow>;
  /** The rows of a built-in job, or of one in the config. */
  result<const S extends Schema>(job: { name: string; columns: S }): DataFrame<RowOf<S>>;
  /** A DataFrame of your own rows. */
  createDataFrame<const S extends Schema>(rows: readonly RowOf<S>[], columns: S): DataFrame<RowOf<S>>;
  /** Reads your own files. */
  read: DataFrameReader;
  /** The engine's own SQL, over the datasets and views. */
  sql(text: string): DataFrame<Row>;
  sql<const S extends Schema>(text: string, columns: S): DataFrame<RowOf<S>>;
}

function withoutNan(row: unknown): unknown {
  const cells = Object.entries(row ?? {});
  if (!cells.some(([, value]) => Number.isNaN(value))) return row;
  return Object.fromEntries(cells.map(([name, value]) => [name, Number.isNaN(value) ? null : value]));
}

export function dataFrameSources(driver: Driver): DataFrameSources {
  const dataset = <R>(name: Dataset): DataFrame<R> => new DataFrame(driver, datasetPlan(name));

  function described(schema: Schema): { schema: Schema; columns: string[] } {
    checkSchema(schema);
    return { schema, columns: Object.keys(schema) };
  }

  const sources: DataFrameSources = {
    ...jobScope(driver),
    electricity: () => dataset('electricity'),
    plants: () => dataset('plants'),
    generation: () => dataset('generation'),
    supply: () => dataset('supply'),
    dayAhead: () => dataset('day_ahead'),
    result(job) {
      if (typeof (job as Partial<typeof job> | undefined)?.name !== 'string')
        throw wrongArgument(
          'result',
          'a job, or its name and columns',
          job,
          "write result({ name: 'query1_yearly', columns: { zone: 'string' } })",
        );
      return new DataFrame(driver, { kind: 'result', name: job.name, ...described(job.columns) });
    },
    createDataFrame(rows, schema) {
      if (!Array.isArray(rows)) throw wrongArgument('createDataFrame', 'an array of rows', rows);
      return new DataFrame(driver, {
        kind: 'rows',
        ...described(schema),
        rows: conform(rows.map(withoutNan), schema, 'createDataFrame'),
      });
    },
    read: new DataFrameReader(driver),
    sql: (text: string, columns?: Schema) => new DataFrame(driver, queryPlan(driver, text, columns)) as never,
  };
  exactMethods(sources);
  return sources;
}
