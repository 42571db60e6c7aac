import type { QueryOptions } from '../engine/session/open.js';
import type { TableOptions } from '../ingest/datasets/table-options.js';
import type { LakeOptions } from '../lake/open.js';

export interface IngestOptions extends LakeOptions, TableOptions {
  /**
   * Files, folders, zips, URLs, and zones to fetch, such as `IT` or `IT:2021..`. With none: the lake's feeds, or else a first
   * run's choice.
   */
  sources?: readonly string[];
  /** Folders, local or on HDFS, that are read with the sources and may be missing or empty. */
  inboxes?: readonly string[];
  /**
   * What a first run downloads: `zones` (IT and SE), `years` (2021 to 2024), a `urlPattern` with `{zone}` and
   * `{year}`, and `plantsUrl` (WRI 1.3).
   */
  download?: { zones?: string[]; years?: number[]; urlPattern?: string; plantsUrl?: string };
  /** Take those downloads from this URL by file name, and the feeds by their paths. */
  mirror?: string;
  /** @internal The scheduler started this, and not a person. */
  scheduled?: boolean;
  /** @internal A new lake starts on the open feeds at once, since the default downloads hold only past years. */
  needsLive?: boolean;
  /** @internal With no sources: these feeds, apart by spaces or commas, in place of the first run's choice. */
  feeds?: string;
  /** Let a source take over a zone that has another basis. */
  replace?: boolean;
  /** Replace what gridlake would otherwise leave alone, such as files and collections that it did not write. */
  overwrite?: boolean;
  /** Redo what has not changed. */
  force?: boolean;
  /** Keep recent hours in a small file, so that adding one is cheap. Feeds imply it. */
  live?: boolean;
  /** Take the good files and list the others. */
  skipBad?: boolean;
  /** For dates such as 02/03/2024. */
  dateOrder?: 'dmy' | 'mdy';
  /** For text that is neither UTF-8 nor UTF-16, such as `windows-1250`. */
  encoding?: string;
  /** For numbers such as 1,234. */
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
  /** Seconds after which the run is stopped and fails. */
  timeout?: number;
}

/** A run that is limited to some zones writes only its folder, since the lake and MongoDB serve everyone. */
export const isLimited = ({ zones = [] }: RunOptions): boolean => zones.length > 0;

export interface StatusOptions extends LakeOptions {
  /** Lists only these zones, by id or name. */
  zones?: readonly string[];
  /** Hash every file. Otherwise only files whose size or time changed are suspected. */
  verify?: boolean;
  /** Verify, and rebuild damaged files from another format. */
  repair?: boolean;
}
