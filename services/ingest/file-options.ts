import { GridlakeError } from '../base/errors.js';
import { TimeZone } from '../base/time-zone.js';
import {
  type ElectricityOptions,
  INTENSITY_UNITS,
  isLocal,
  TABLE_FLAGS,
  tableSettings,
} from './datasets/table-options.js';

export interface FileOptions extends ElectricityOptions {
  /** Folders to read with the sources, which may be missing or hold nothing usable. */
  inboxes?: readonly string[];
  /** Read every source and rewrite its countries, changed or not. */
  force?: boolean;
  /** A source may take over a zone that has another basis. */
  replace?: boolean;
  /** A much shorter list of plants may replace the lake's. */
  overwrite?: boolean;
  /** The sources are the default downloads, which nobody named. */
  byDefault?: true;
  /** Take the good files and list the others, where one bad file would stop the command. */
  skipBad?: boolean;
  /** The command has feeds too, so it is of use even if every file is bad. */
  hasFeeds?: boolean;
  /** Recent hours may lie in a small file beside the country's. */
  live?: boolean;
}

const CHOICES: Record<string, readonly string[] | undefined> = {
  factor: ['direct', 'lifecycle'],
  stamp: ['start', 'end'],
  unit: INTENSITY_UNITS,
};

export function checkTableOptions(options: FileOptions): void {
  for (const [name, value] of tableSettings(options)) {
    if (name === 'tz' && !isLocal(value)) new TimeZone(value);
    if (CHOICES[name]?.includes(value) === false)
      throw new GridlakeError(`${TABLE_FLAGS[name]} cannot be "${value}"`, {
        fix: `give one of ${CHOICES[name].join(', ')}`,
        exitCode: 2,
      });
  }
}
