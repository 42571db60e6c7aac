import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import type { TimeZone } from '../../base/time-zone.js';
import { type Grid, intensityAt } from '../../lake/grid.js';
import type { Readings } from '../../meters/readings.js';

/** The metered part of one grid hour, within one local day. Where the offset has minutes, midnight cuts an hour in two. */
export interface Slot {
  /** The UTC hour and the local day, counted from 1970. */
  hour: number;
  day: number;
  meteredHours: number;
  kwh: number;
  exportedKwh: number;
  selfConsumedKwh: number;
  /** NaN where the grid has no value. */
  intensity: number;
  cfe: number;
  /** EUR/MWh, or NaN. */
  price: number;
}

export const isMatched = (slot: Slot): boolean => !Number.isNaN(slot.intensity);

/** Spreads each reading evenly over its interval. */
export function slotsOf(readings: Readings, grid: Grid, zone: TimeZone): Slot[] {
  const slots: Slot[] = [];
  let slot: Slot | undefined;
  let slotEnd = -Infinity;
  for (let row = 0; row < readings.start.length; row++) {
    const start = readings.start[row]!;
    const end = readings.end[row]!;
    for (let from = start, until; from < end; from = until) {
      if (!slot || from >= slotEnd) {
        const hour = Math.floor(from / HOUR_MS);
        const offset = zone.offsetAt(from);
        const day = Math.floor((from + offset) / DAY_MS);
        const intensity = intensityAt(grid, hour);
        const cfe = grid.cfe[hour - grid.firstHour] ?? NaN;
        const price = grid.dayAhead?.price[hour - grid.dayAhead.firstHour] ?? NaN;
        slot = {
          hour,
          day,
          meteredHours: 0,
          kwh: 0,
          exportedKwh: 0,
          selfConsumedKwh: 0,
          intensity,
          cfe,
          price,
        };
        slots.push(slot);
        slotEnd = Math.min((hour + 1) * HOUR_MS, (day + 1) * DAY_MS - offset);
      }
      until = Math.min(end, slotEnd);
      const part = (until - from) / (end - start);
      slot.meteredHours += (until - from) / HOUR_MS;
      slot.kwh += readings.kwh[row]! * part;
      slot.selfConsumedKwh += (readings.selfConsumedKwh?.[row] ?? 0) * part;
      slot.exportedKwh += readings.exportedKwh[row]! * part;
    }
  }
  return slots;
}
