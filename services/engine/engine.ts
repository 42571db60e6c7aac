import type { Dialect } from './dataframe/to-sql.js';
import type { Backend } from './driver.js';
import type { JobInputs } from './inputs.js';
import type { LoadedJob } from './load-job.js';
import type { MainDriver } from './main-driver.js';

export interface JobRun {
  loaded: LoadedJob;
  driver: MainDriver;
  inputs: JobInputs;
  /** A folder that lasts as long as the job. */
  scratch: string;
}

/** A place where jobs run. */
export interface Engine {
  name: string;
  dialect: Dialect;
  backend(run: JobRun): Backend;
  close(): Promise<void>;
}
