import { clockText, TimeZone } from '../../base/time-zone.js';
import type { ZoneHours } from './figures.js';
import { MONTHS } from './kit/format.js';
import { textColumn } from './kit/table.js';

const WEEKDAYS = 'Sun Mon Tue Wed Thu Fri Sat'.split(' ');
const twoDigits = (value: number): string => String(value).padStart(2, '0');

export const HOURS = Array.from({ length: 24 }, (_, hour) => twoDigits(hour));

/** When the zone's hours that count under this hour of its clock start: "05:00", or "05:30" in India. */
export const clockHour = ({ minute }: ZoneHours, hour: number): string =>
  minute === null ? `${HOURS[hour]}:00–${HOURS[hour]}:59` : `${HOURS[hour]}:${twoDigits(minute)}`;

export const timeZoneColumn = textColumn<{ hours: ZoneHours }>('Time zone', ({ hours }) =>
  hours.minute ? `${hours.timeZone}, from :${hours.minute}` : hours.timeZone,
);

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

  /** "Mon 21 Dec, 13:00". */
  moment(instant: number): string {
    return `${this.day(instant)} ${MONTHS[new Date(this.wallClock(instant)).getUTCMonth()]}, ${this.time(instant)}`;
  }
}
