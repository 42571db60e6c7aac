import { inspect } from 'node:util';
import type { RowOf, Schema } from '../../base/columns/schema.js';
import { GridlakeError } from '../../base/errors.js';
import { checkOptions } from '../dataframe/arguments.js';
import type { DataFrame } from '../dataframe/dataframe.js';
import type { DataFrameSources } from '../dataframe/sources.js';
import type { RddSources } from '../rdd/sources.js';
import { checkColumns, checkSchema } from './check-schema.js';

export const APIS = ['dataframe', 'rdd'] as const;
export type Api = (typeof APIS)[number];

/** A DataFrame, an RDD or an array of rows. */
type Rows<R> = Pick<DataFrame<R>, 'collect'> | readonly R[];
type Variant<Sources, S extends Schema> = (lake: Sources) => Rows<RowOf<S>> | Promise<Rows<RowOf<S>>>;

/** What `defineJob` takes. */
export interface Job<S extends Schema = Schema> {
  /** The result's name, for its CSV file, its collection and `query`. */
  name: string;
  /** Its line in the list that `gridlake query` prints. */
  description?: string;
  /** The result's columns, in order. Others are left out. */
  columns: S;
  /**
   * Promises that rows are ordered by this column, and that a country's rows depend only on its hours. `run` then
   * computes only changed countries.
   */
  incrementalBy?: keyof S & ('zone' | 'country_code');
  /** Promises the same of `year`, next in the order. `run` then starts at the first changed year. */
  perYear?: boolean;
  /** Computes the rows. One of the two is enough. */
  dataframe?: Variant<DataFrameSources, NoInfer<S>>;
  /** Computes the rows. One of the two is enough. */
  rdd?: Variant<RddSources, NoInfer<S>>;
}

const SETTINGS = ['name', 'description', 'columns', 'incrementalBy', 'perYear', ...APIS];

/** Checks and types a job. A job file exports it as its default. */
export function defineJob<const S extends Schema>(job: Job<S>): Job<S> {
  checkOptions('defineJob', job, SETTINGS);
  if (typeof job.name !== 'string' || !/^[a-z][a-z\d_]{0,62}$/.test(job.name)) {
    throw new GridlakeError(`${inspect(job.name)} cannot be a job's name`, {
      fix: 'use lower-case letters, digits and underscores, starting with a letter',
    });
  }
  checkSchema(job.columns);
  if (job.incrementalBy !== undefined) {
    checkColumns([job.incrementalBy], ['zone', 'country_code']);
    checkColumns([job.incrementalBy], Object.keys(job.columns));
  }
  if (job.perYear) checkColumns(['year'], Object.keys(job.columns));
  if (!APIS.some((api) => typeof job[api] === 'function')) {
    throw new GridlakeError(`the job ${job.name} has no variant`, {
      fix: 'give it a dataframe or an rdd function',
    });
  }
  const broken = APIS.find((api) => job[api] !== undefined && typeof job[api] !== 'function');
  if (broken) throw new GridlakeError(`the ${broken} variant of ${job.name} is not a function`);
  return job;
}
