import type { ColumnChoice } from '../table/chosen-columns.js';
import type { ReadingOptions, ShapeOptions } from '../table/table.js';

/** The kW or kWh in each unit. */
// prettier-ignore
export const KILOS = {
  kWh: 1, Wh: 1e-3, MWh: 1e3, kW: 1, W: 1e-3, MW: 1e3, GWh: 1e6, GW: 1e6, mWh: 1e-6, mW: 1e-6, J: 1 / 3.6e6, kJ: 1 / 3.6e3,
};
type PlainUnit = keyof typeof KILOS;
export const UNITS = Object.keys(KILOS) as PlainUnit[];
/** With a factor if it has one, as in `10000 kW`. */
export type Unit = PlainUnit | `${number} ${PlainUnit}`;

export function isUnit(text: unknown): text is Unit {
  const [, factor = '1', plain = ''] =
    (typeof text === 'string' && /^(?:(\d[\d.e-]*) )?(\w+)$/.exec(text)) || [];
  return Number(factor) > 0 && Number(factor) < Infinity && Object.hasOwn(KILOS, plain);
}

export const DURATION_UNITS = ['ms', 's', 'min', 'h', 'd'] as const;

export interface MeterOptions extends ReadingOptions, ShapeOptions {
  /** The time zone of times without an offset, and of days and months. */
  tz?: string;
  /** Which end of its interval a lone timestamp is. */
  stamp?: 'start' | 'end';
  /** The minutes of an interval, where there is no end column. */
  interval?: number;
  /** Such as `kWh`, `W`, `kJ` or `10000 kW`, where the file names none. */
  unit?: Unit;
  /** The unit of durations that are bare numbers. */
  durationUnit?: (typeof DURATION_UNITS)[number];
  /** The end of each interval. */
  endColumn?: ColumnChoice;
  /** What was taken from the grid, by its column or its rows' label. Several are added up. */
  energyColumn?: ColumnChoice | ColumnChoice[];
  /** What was given to the grid, likewise. */
  exportColumn?: ColumnChoice | ColumnChoice[];
  /** Which of several meters or devices, or `all` to add them up. */
  meter?: string;
  /** Whether values are each interval's own or a running total, where they leave doubt. */
  values?: 'interval' | 'total';
  /** Adds how the files were read to the answer's basis. */
  explain?: boolean;
}
