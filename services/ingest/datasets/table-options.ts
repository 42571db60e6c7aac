import { choice, option, text, type Values } from '../../base/options.js';
import { FUELS } from '../../lake/datasets.js';
import { column, oneOrMore, type ReadingOptions, SHAPE_OPTIONS } from '../../table/options.js';

/** Those that --unit takes. */
export const INTENSITY_UNITS = ['g/kWh', 'kg/MWh', 'kg/kWh', 't/MWh', 'lb/MWh', 'lb/kWh'] as const;

export type IntensityUnit = (typeof INTENSITY_UNITS)[number];

/** What a table of times and intensities may leave open. A source's record has them in this order. */
export const TABLE_OPTIONS = {
  ...SHAPE_OPTIONS,
  intensityColumn: column("A table's intensities, where its names leave doubt."),
  factor: choice('factor', ['direct', 'lifecycle'], 'Which intensity a table has, where it does not say.'),
  unit: choice('unit', INTENSITY_UNITS, "The unit of a table's intensities, where it names none."),
  tz: text('zone', "The time zone of a table's times without an offset. local is the grid zone's own."),
  stamp: choice(
    'side',
    ['start', 'end'],
    "What a table's times mark, where it does not say. start by default.",
  ),
  fuel: oneOrMore(
    option<string>(
      'column=fuel',
      'In a table of generation, the fuel of a column or of a label. none leaves it out.',
      `COLUMN=FUEL, where the fuel is one of ${FUELS.join(', ')}, none`,
      (value) => typeof value === 'string' && new RegExp(`.=(${FUELS.join('|')}|none)$`).test(value),
    ),
  ),
  sum: oneOrMore(
    column('In a table of generation, add up the plants of a fuel, which this column tells apart.'),
  ),
};

/** `as` is the id to store the table's one zone under. */
export type TableOptions = Values<typeof TABLE_OPTIONS> & { as?: string };

export type ElectricityOptions = TableOptions & ReadingOptions;

const NAMES = Object.keys(TABLE_OPTIONS) as (keyof typeof TABLE_OPTIONS)[];

/** Those of them that were given, as they are typed: one that is repeated comes once for each value. */
export const tableSettings = (options: TableOptions): [keyof typeof TABLE_OPTIONS, string][] =>
  NAMES.flatMap((name) =>
    [options[name] ?? []].flat().map((value): [typeof name, string] => [name, String(value)]),
  );

export const tableOptionsOf = (options: TableOptions): TableOptions =>
  Object.fromEntries(NAMES.map((name) => [name, options[name]]));

/** The user has said something of a table, so one that cannot be read is not someone else's. */
export const isDescribed = (options: TableOptions): boolean =>
  options.as !== undefined || tableSettings(options).length > 0;

export const isLocal = (tz: string): boolean => tz.toLowerCase() === 'local';
