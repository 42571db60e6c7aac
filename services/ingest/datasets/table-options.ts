import type { ReadingOptions } from '../../table/table.js';

const GRAMS_A_POUND = 453.59237;

/** How many g/kWh one of each is. */
export const INTENSITY_UNITS = {
  'g/kWh': 1,
  'kg/MWh': 1,
  'kg/kWh': 1000,
  't/MWh': 1000,
  'lb/MWh': GRAMS_A_POUND / 1000,
  'lb/kWh': GRAMS_A_POUND,
};

export type IntensityUnit = keyof typeof INTENSITY_UNITS;

/** What a table of times and intensities may leave open. */
export interface TableOptions {
  /** The id to store the source's one zone under. A table with no zone column needs it. */
  as?: string;
  timeColumn?: string;
  intensityColumn?: string;
  /** Which intensity it is, where its name does not say. */
  factor?: 'direct' | 'lifecycle';
  /** The intensity's unit, where its name has none. */
  unit?: IntensityUnit;
  /** The time zone of times without an offset. */
  tz?: string;
  /** What a time marks, where its name does not say. */
  stamp?: 'start' | 'end';
}

export type ElectricityOptions = TableOptions & ReadingOptions;

export const TABLE_FLAGS = {
  timeColumn: '--time-column',
  intensityColumn: '--intensity-column',
  factor: '--factor',
  unit: '--unit',
  tz: '--tz',
  stamp: '--stamp',
} as const;

/** Those of them that were given. */
export const tableSettings = (options: TableOptions): [keyof typeof TABLE_FLAGS, string][] =>
  (Object.keys(TABLE_FLAGS) as (keyof typeof TABLE_FLAGS)[]).flatMap((name) =>
    options[name] === undefined ? [] : [[name, options[name]]],
  );
