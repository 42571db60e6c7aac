import { inspect } from 'node:util';
import { GridlakeError } from '../../base/errors.js';
import { DataFrame } from '../dataframe/dataframe.js';
import { dataFrameSources } from '../dataframe/sources.js';
import type { Driver } from '../driver/driver.js';
import { Rdd } from '../rdd/rdd.js';
import { rddSources } from '../rdd/sources.js';
import { conform, type Conformed, conformTable } from './conform.js';
import type { Api, Job } from './define.js';

export type Built = DataFrame<unknown> | Rdd<unknown> | readonly unknown[];

/** Runs a variant's own code, up to the DataFrame, RDD or rows that it returns. */
export async function build(job: Job, api: Api, driver: Driver): Promise<Built> {
  const built: unknown = await (api === 'rdd'
    ? job.rdd!(rddSources(driver))
    : job.dataframe!(dataFrameSources(driver)));
  if (built instanceof DataFrame || built instanceof Rdd || Array.isArray(built)) return built as Built;
  throw new GridlakeError(`the ${api} variant of ${job.name} returned ${inspect(built, { depth: 0 })}`, {
    fix: 'return a DataFrame, an RDD or an array of rows',
  });
}

/** `keep` says that another job will read the result. */
export async function evaluate(job: Job, api: Api, driver: Driver, keep = false): Promise<Conformed> {
  const built = await build(job, api, driver);
  if (built instanceof DataFrame) {
    const table = await driver.action(built.plan, (backend) => backend.table(built.plan, keep));
    return conformTable(table, job.columns, job.name);
  }
  return { rows: conform('collect' in built ? await built.collect() : built, job.columns, job.name) };
}
