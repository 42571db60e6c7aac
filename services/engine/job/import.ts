import { GridlakeError } from '../../base/errors.js';
import { defineJob, type Job } from './define.js';

/** Imports a built-in job, or a compiled one of the user's. */
export async function importJob(module: string, shownAs = module): Promise<Job> {
  const { default: job } = (await import(module)) as { default?: Job };
  if (typeof job === 'object' && job !== null) return defineJob(job);
  throw new GridlakeError('this file does not export a job', {
    file: shownAs,
    fix: "end it with `export default defineJob({ name, columns, dataframe })`, importing defineJob from 'gridlake'",
  });
}
