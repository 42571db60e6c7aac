import type { ZoneRow } from '../../lake/zone-list.js';
import type { Driver } from '../driver/driver.js';

/** What both variants can ask about the part of the lake that they see. */
export interface JobScope {
  /**
   * The period that the datasets are limited to, as `{ from, until }` in epoch milliseconds. `until` is not part of
   * it, and an open end is infinite.
   */
  readonly period: { readonly from: number; readonly until: number };
  /** The chosen zones, each with its name, time zone, basis, and first and last hour in the lake. It reads no hours. */
  zones(): Promise<ZoneRow[]>;
}

export const jobScope = (driver: Driver): JobScope => ({
  period: Object.freeze({ ...driver.period }),
  // The job may change its copy, while workers must get the rows as they were.
  zones: async () => structuredClone(await driver.action(undefined, (backend) => backend.zones())),
});
