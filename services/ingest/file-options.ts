import type { ReadingOptions } from '../table/table.js';

export interface FileOptions extends ReadingOptions {
  /** Folders to read with the sources, which may be missing or hold nothing usable. */
  inboxes?: readonly string[];
  /** Read every source and rewrite its countries, changed or not. */
  force?: boolean;
  /** Take the good files and list the others, where one bad file would stop the command. */
  skipBad?: boolean;
  /** The command has feeds too, so it is of use even if every file is bad. */
  hasFeeds?: boolean;
  /** Recent hours may lie in a small file beside the country's. */
  live?: boolean;
  /** The id to store the sources' one zone under. */
  as?: string;
}
