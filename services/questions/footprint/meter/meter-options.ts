import type { ReadingOptions } from '../../../table/table.js';

export const UNITS = ['kWh', 'Wh', 'MWh', 'kW', 'W', 'MW'] as const;
export type Unit = (typeof UNITS)[number];

export interface MeterOptions extends ReadingOptions {
  /** The time zone of times without an offset, and of days and months. */
  tz?: string;
  /** Which end of its interval a lone timestamp is. */
  stamp?: 'start' | 'end';
  /** The minutes of an interval, where there is no end column. */
  interval?: number;
  unit?: Unit;
  timeColumn?: string;
  dateColumn?: string;
  endColumn?: string;
  energyColumn?: string;
  exportColumn?: string;
}
