import {
  choice,
  list,
  option,
  type Option,
  type Options,
  text,
  type Values,
  whole,
} from '../base/options.js';
import type { ColumnChoice } from './chosen-columns.js';

export const column = (about: string): Option<ColumnChoice> =>
  option(
    'column',
    about,
    "a column's name, or its number from 1",
    (value) => typeof value === 'string' || (Number.isInteger(value) && Number(value) > 0),
  );

/** As `list`, for code that takes a lone value too. */
export const oneOrMore = <Item>(item: Option<Item>): Option<Item | readonly Item[]> => list(item);

/** Each settles only what a file leaves open. What the file itself shows always wins. */
export const READING_OPTIONS = {
  dateOrder: {
    ...choice('order', ['dmy', 'mdy'], 'How to read 02/03/2024, where a file leaves doubt.'),
    config: true,
  },
  decimal: {
    ...choice('mark', ['point', 'comma'], 'The decimal mark, where a file leaves doubt.'),
    config: true,
  },
  encoding: {
    ...text(
      'name',
      'The encoding of text that is not UTF-8 and has no byte-order mark, such as windows-1252.',
    ),
    config: true,
  },
} satisfies Options;

/** With these, any table of times can be read. */
export const SHAPE_OPTIONS = {
  headerRow: whole('line', 0, 10_000, "The line that names a table's columns, or 0 for none."),
  where: oneOrMore(
    option<string>(
      'column=value',
      'Only the rows with this value. Values of one column are alternatives, and different columns must all match.',
      'COLUMN=VALUE, such as Type=Import',
      (value) => typeof value === 'string' && /.=/.test(value),
    ),
  ),
  dateColumn: column('The date, where it stands apart from the time of day.'),
  timeColumn: column('The times. A column is given by its name, or its number from 1.'),
  durationColumn: column('How long each row lasts.'),
  keep: choice(
    'which',
    ['last'],
    'Of rows that repeat a time with other figures, take the last in the file.',
  ),
};

export type ShapeOptions = Values<typeof SHAPE_OPTIONS>;
export type ReadingOptions = Values<typeof READING_OPTIONS> & Pick<ShapeOptions, 'headerRow'>;
