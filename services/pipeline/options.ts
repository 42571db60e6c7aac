import type { QueryOptions } from '../engine/session/open.js';
import type { TableOptions } from '../ingest/datasets/table-options.js';
import type { LakeOptions } from '../lake/open.js';

export interface IngestOptions extends LakeOptions, TableOptions {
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
  /** @internal The scheduler started this, and not a person. */
  scheduled?: boolean;
  /** @internal A new lake starts on the open feeds at once, since the default downloads hold only past years. */
  needsLive?: boolean;
  /** @internal With no sources: these feeds, apart by spaces or commas, in place of the first run's choice. */
  feeds?: string;
  /** Let a source take over a zone that has another basis. The zone's earlier hours stay only in the history. */
  replace?: boolean;
  /** Redo what has not changed. */
  force?: boolean;
  /** Keep recent hours in a small file beside each country's, so that adding an hour is cheap. Feeds imply it. */
  live?: boolean;
  /** Take the good files and list the others. */
  skipBad?: boolean;
  dateOrder?: 'dmy' | 'mdy';
  encoding?: string;
  decimal?: 'point' | 'comma';
}

export interface RunOptions extends IngestOptions, Omit<QueryOptions, 'asOf' | 'from' | 'to'> {
  /** The folder for the result CSVs and the report. `./results` by default. */
  out?: string;
  /** A MongoDB URI, to publish there too. */
  mongo?: string;
  /** False to use what the lake already holds. */
  ingest?: boolean;
  /** @internal The scheduler forgets the versions that were replaced longer ago than this. */
  keepDays?: number;
  /** Seconds after which the run is stopped and fails. With a limit, it runs in a child process. */
  timeout?: number;
}

export interface StatusOptions extends LakeOptions {
  /** Lists only these zones, by id or name. */
  zones?: readonly string[];
  /** Hash every file. Otherwise only files whose size or time changed are suspected. */
  verify?: boolean;
  /** Verify, and rebuild damaged files from another format. */
  repair?: boolean;
}
