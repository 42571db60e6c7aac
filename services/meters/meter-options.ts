import type { ReadingOptions } from '../table/table.js';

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
  /** Several are added up. */
  energyColumn?: string | string[];
  exportColumn?: string | string[];
  /** Which of several meters. */
  meter?: string;
  /** Whether values are each interval's own or a running total, where they leave doubt. */
  values?: 'interval' | 'total';
  /** Adds how the files were read to the answer's basis. */
  explain?: boolean;
}
