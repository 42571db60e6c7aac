import type { Dialect } from './dataframe/to-sql.js';
import type { EngineBackend } from './driver/driver.js';
import type { MainDriver } from './driver/main-driver.js';
import type { LoadedJob } from './job/load.js';
import type { JobInputs } from './session/job-inputs.js';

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
  /** From so many hours on, it groups the totals of their runs where it can. */
  totalsFrom?: number;
  backend(run: JobRun): EngineBackend;
  close(): Promise<void>;
}
