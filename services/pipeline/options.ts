import type { Api } from '../engine/job.js';
import type { Format } from '../lake/datasets.js';
import type { Reporter } from '../runtime/reporter.js';

export const DEFAULT_LAKE = './lake';
export const DEFAULT_OUT = './results';

export interface LakeOptions {
  /** A folder, or `webhdfs://host:9870/path`. `./lake` by default. */
  lake?: string;
  /** Told of progress and notices. Nothing is printed without one. */
  reporter?: Reporter;
}

export interface IngestOptions extends LakeOptions {
  /**
   * Files, folders, zips, URLs, and feeds such as `energy-charts:IT`. With none: the feeds that the lake follows,
   * or else the downloads that `download` describes, or else the open feeds of IT and SE.
   */
  sources?: readonly string[];
  /**
   * Folders, local or on HDFS, that are read with the sources and may be missing or empty. With inboxes, the
   * downloads only fill a lake that would otherwise be empty.
   */
  inboxes?: readonly string[];
  /** What to download when there are no sources. By default IT and SE, 2021 to 2024, and WRI 1.3. */
  download?: { zones?: string[]; years?: number[]; urlPattern?: string; plantsUrl?: string };
  /** Take those downloads from this URL by file name, and the feeds by their paths. */
  mirror?: string;
  /** Store the one source under this zone id. */
  as?: string;
  /** @internal The scheduler started this, and not a person. */
  scheduled?: boolean;
  /** Redo what has not changed. */
  force?: boolean;
  /** Take the good files and list the others. */
  skipBad?: boolean;
  dateOrder?: 'dmy' | 'mdy';
  encoding?: string;
  decimal?: 'point' | 'comma';
}

export interface QueryOptions extends LakeOptions {
  /** `dataframe` by default, or the only variant that a job has. */
  api?: Api;
  /** Which copy of the data is read. `parquet` by default. */
  format?: Format;
  /** `sc://host:15002`, to run the jobs on Spark. */
  spark?: string;
  /** Every zone by default. */
  zones?: readonly string[];
  /** Paths of job files, to go with the built-in jobs. */
  jobs?: readonly string[];
}

export interface RunOptions extends IngestOptions, QueryOptions {
  /** The folder for the result CSVs and the report. `./results` by default. */
  out?: string;
  /** A MongoDB URI, to publish there too. */
  mongo?: string;
  /** False to use what the lake already holds. */
  ingest?: boolean;
}

export interface StatusOptions extends LakeOptions {
  /** Hash every file. Otherwise only files whose size or time changed are suspected. */
  verify?: boolean;
  /** Verify, and rebuild damaged files from another format. */
  repair?: boolean;
}
