import type { RowOf, Schema } from '../../columns/schema.js';
import type { Dataset, Format } from '../../lake/datasets.js';
import type { Driver } from '../driver/driver.js';
import { checkSchema } from '../job/check-schema.js';
import { conform } from '../job/conform.js';
import { type ElectricityRow, JOB_DATASETS, type PlantRow } from '../job/datasets.js';
import { localPath } from '../job/local-path.js';
import { DataFrame } from './dataframe.js';

type FileReader = <const S extends Schema>(path: string, columns: S) => DataFrame<RowOf<S>>;

/** What a job's DataFrame variant starts from. Only the columns that it goes on to use are read. */
export interface DataFrameSources {
  electricity(): DataFrame<ElectricityRow>;
  plants(): DataFrame<PlantRow>;
  /** The rows of another job: a built-in one, or one listed in the config. */
  result<const S extends Schema>(job: { name: string; columns: S }): DataFrame<RowOf<S>>;
  createDataFrame<const S extends Schema>(rows: readonly RowOf<S>[], columns: S): DataFrame<RowOf<S>>;
  /** Reads the named columns of a file. A CSV file has commas and a header. */
  read: Record<Format, FileReader>;
}

export function dataFrameSources(driver: Driver): DataFrameSources {
  const dataset = <R>(name: Dataset): DataFrame<R> =>
    new DataFrame(driver, { kind: 'dataset', dataset: name, columns: Object.keys(JOB_DATASETS[name]) });

  function described(schema: Schema): { schema: Schema; columns: string[] } {
    checkSchema(schema);
    return { schema, columns: Object.keys(schema) };
  }

  const file =
    (format: Format): FileReader =>
    (path, schema) =>
      new DataFrame(driver, { kind: 'file', format, path: localPath(path), ...described(schema) });

  return {
    electricity: () => dataset('electricity'),
    plants: () => dataset('plants'),
    result: ({ name, columns }) => new DataFrame(driver, { kind: 'result', name, ...described(columns) }),
    createDataFrame: (rows, schema) =>
      new DataFrame(driver, {
        kind: 'rows',
        ...described(schema),
        rows: conform(rows, schema, 'createDataFrame'),
      }),
    read: { csv: file('csv'), avro: file('avro'), parquet: file('parquet') },
  };
}
