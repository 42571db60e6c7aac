import type { ReadingOptions } from './table/table.js';

export interface IngestOptions extends ReadingOptions {
  /** Read every source and rewrite its countries, changed or not. */
  force?: boolean;
  /** Take the good files and list the others, where one bad file would stop the command. */
  skipBad?: boolean;
}
