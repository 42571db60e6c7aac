import type { ColumnChoice } from '../../table/chosen-columns.js';
import type { ReadingOptions, ShapeOptions } from '../../table/table.js';

/** Those that --unit takes. */
export const INTENSITY_UNITS = ['g/kWh', 'kg/MWh', 'kg/kWh', 't/MWh', 'lb/MWh', 'lb/kWh'] as const;

export type IntensityUnit = (typeof INTENSITY_UNITS)[number];

/** What a table of times and intensities may leave open. */
export interface TableOptions extends ShapeOptions, Pick<ReadingOptions, 'headerRow'> {
  /** The id to store the source's one zone under. A table with no zone column needs it. */
  as?: string;
  /** The intensities, where names leave doubt. */
  intensityColumn?: ColumnChoice;
  /** Which intensity it is, where its name does not say. */
  factor?: 'direct' | 'lifecycle';
  /** The intensity's unit, where its name has none. */
  unit?: IntensityUnit;
  /** The time zone of times without an offset. `local` is the grid zone's own. */
  tz?: string;
  /** What a time marks, where its name does not say. */
  stamp?: 'start' | 'end';
}

export type ElectricityOptions = TableOptions & ReadingOptions;

export const TABLE_FLAGS = {
  headerRow: '--header-row',
  where: '--where',
  dateColumn: '--date-column',
  timeColumn: '--time-column',
  durationColumn: '--duration-column',
  intensityColumn: '--intensity-column',
  factor: '--factor',
  unit: '--unit',
  tz: '--tz',
  stamp: '--stamp',
} as const;

const NAMES = Object.keys(TABLE_FLAGS) as (keyof typeof TABLE_FLAGS)[];

/** Those of them that were given, as they are typed: one that is repeated comes once for each value. */
export const tableSettings = (options: TableOptions): [keyof typeof TABLE_FLAGS, string][] =>
  NAMES.flatMap((name) =>
    [options[name] ?? []].flat().map((value): [typeof name, string] => [name, String(value)]),
  );

export const tableOptionsOf = (options: TableOptions): TableOptions =>
  Object.fromEntries(NAMES.map((name) => [name, options[name]]));

/** The user has said something of a table, so one that cannot be read is not someone else's. */
export const isDescribed = (options: TableOptions): boolean =>
  options.as !== undefined || tableSettings(options).length > 0;

export const isLocal = (tz: string): boolean => tz.toLowerCase() === 'local';
