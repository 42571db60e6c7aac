// The one parser of the times that people type: in flags, options, routes and jobs. Files have their own, in table/.
import { DAY_MS, HOUR_MS, MINUTE_MS } from './durations.js';
import type { Period } from './periods.js';

const CLOCK = String.raw`(\d\d?):(\d\d)(?::(\d\d)(\.\d+)?)? ?(Z|UTC|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?`;
const ISO = new RegExp(String.raw`^(\d{4})(?:-(\d\d)|[-/](\d\d?)[-/](\d\d?)(?:[T ]${CLOCK})?)?$`, 'i');

/** Its edges are on the wall clock, held as if that were UTC. For a `time` they are the same. */
export interface IsoTime extends Period {
  unit: 'year' | 'month' | 'day' | 'time';
  /** Milliseconds ahead of UTC, if the text says. */
  offset?: number;
}

/** Date.UTC would take the year 24 for 1924. */
const midnight = (year: number, month: number, day = 1): number =>
  new Date(0).setUTCFullYear(year, month, day);

/** `2024`, `2024-06`, `2024-06-03` or `2024-06-03T14:00+0200`. Undefined if there is no such time. */
export function parseIso(
  text: string,
  { firstYear = 1000, toMillis = Math.floor } = {},
): IsoTime | undefined {
  const [, yyyy, monthAlone, mm = monthAlone, dd, hour, minute, second = 0, fraction = '', zone, ...ahead] =
    ISO.exec(text.trim()) ?? [];
  const [year, month] = [Number(yyyy), Number(mm ?? 1) - 1];
  const from = midnight(year, month, Number(dd ?? 1));
  // 30 February would be a day in March.
  if (!(year >= firstYear) || new Date(from).getUTCMonth() !== month) return undefined;
  if (!mm) return { unit: 'year', from, until: midnight(year + 1, 0) };
  if (!dd) return { unit: 'month', from, until: midnight(year, month + 1) };
  if (!hour) return { unit: 'day', from, until: from + DAY_MS };

  const millis = Number(`${second}${fraction}e3`);
  const clock = Number(hour) * HOUR_MS + Number(minute) * MINUTE_MS;
  if (Number(minute) > 59 || Number(second) > 59 || clock + millis > DAY_MS) return undefined;
  const [sign = '+', hours = 0, minutes = 0] = ahead;
  const offset = Number(`${sign}${Number(hours) * HOUR_MS + Number(minutes) * MINUTE_MS}`);
  const time = from + clock + toMillis(millis);
  return { unit: 'time', from: time, until: time, offset: zone ? offset : undefined };
}

/** A day or a time of day, and so not a whole month or year. */
export const hasDay = (time: IsoTime | undefined): time is IsoTime =>
  time?.unit === 'day' || time?.unit === 'time';

/** Whether a text is written as a time away from UTC, be there such a time or not. */
export const hasOffset = (text: string): boolean => /[1-9]/.test(ISO.exec(text.trim())?.[9] ?? '');
