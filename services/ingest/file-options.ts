import { list, type Options, path, text, toggle, type Values } from '../base/options.js';
import { READING_OPTIONS } from '../table/options.js';
import { TABLE_OPTIONS } from './datasets/table-options.js';

export const FILE_OPTIONS = {
  inboxes: {
    ...list(path('folder', 'Also ingest this folder, local or on HDFS, which may be missing or empty.')),
    flag: '--inbox',
    config: true,
  },
  as: text('id', 'Store the one source under this zone id, such as DE-OPEN. A table with no zone needs it.'),
  live: {
    ...toggle('Keep recent hours in a small file, so that adding one is cheap. Feeds imply it.'),
    config: true,
  },
  force: toggle('Redo what has not changed.'),
  replace: toggle('Let a source take over a zone that has another basis.'),
  overwrite: toggle(
    'Replace what gridlake would otherwise leave alone, such as files that it did not write.',
  ),
  skipBad: { ...toggle('Take the good files and list the others.'), config: true },
  ...READING_OPTIONS,
  ...TABLE_OPTIONS,
} satisfies Options;

export type FileOptions = Values<typeof FILE_OPTIONS> & {
  /** The sources are the default downloads, which nobody named. */
  byDefault?: true;
  /** The command has feeds too, so it is of use even if every file is bad. */
  hasFeeds?: boolean;
};
