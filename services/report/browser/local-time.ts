import { HOUR_MS } from '../../base/durations.js';
import { clockText, TimeZone } from '../../base/time-zone.js';
import type { ZoneHours } from './figures.js';
import { MONTHS } from './kit/format.js';

const WEEKDAYS = 'Sun Mon Tue Wed Thu Fri Sat'.split(' ');
const twoDigits = (value: number): string => String(value).padStart(2, '0');

export const HOURS = Array.from({ length: 24 }, (_, hour) => twoDigits(hour));

/** When the zone's hours that count under this hour of its clock start: "05:00", or "05:30" in India. */
export const clockHour = ({ minute }: ZoneHours, hour: number): string =>
  minute === null ? `${HOURS[hour]}:00–${HOURS[hour]}:59` : `${HOURS[hour]}:${twoDigits(minute)}`;

/** Spells instants as a zone's people read them, wherever the page is opened. */
export class Clock extends TimeZone {
  /** "13:00". */
  time(instant: number): string {
    return clockText(this.wallClock(instant)).slice(-5);
  }

  /** "Mon 21". */
  day(instant: number): string {
    const date = new Date(this.wallClock(instant));
    return `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()}`;
  }

  /** "21 Dec 2026". */
  date(instant: number): string {
    const date = new Date(this.wallClock(instant));
    return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
  }

  /** "2026-12-21". */
  isoDate(instant: number): string {
    return clockText(this.wallClock(instant)).slice(0, 10);
  }

  /** The first UTC hour of the day that starts at this wall-clock time. Some clocks skip midnight. */
  dayStart(midnight: number): number {
    const start = this.instantsOf(midnight, true)[0] ?? midnight - this.offsetAt(midnight);
    return Math.ceil(start / HOUR_MS) * HOUR_MS;
  }

  /** "Mon 21 Dec, 13:00". */
  moment(instant: number): string {
    return `${this.day(instant)} ${MONTHS[new Date(this.wallClock(instant)).getUTCMonth()]}, ${this.time(instant)}`;
  }
}

const clocks = new Map<string, Clock>();

/** Shared, since a clock learns its offsets slowly. */
export const clockOf = (name: string): Clock =>
  clocks.get(name) ?? clocks.set(name, new Clock(name)).get(name)!;

export const UTC = clockOf('UTC');
