import { GridlakeError } from '../../runtime/errors.js';
import { shown } from './arguments.js';

const TIME =
  /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ](\d\d?):(\d\d)(?::(\d\d)(\.\d+)?)? ?(?:Z|UTC|([+-])([01]\d)(?::?([0-5]\d))?)?)?$/i;

/** The instant that a text names. It is in UTC unless it has an offset. */
export function parseTime(text: string): Date {
  const [, year, month, day, hour = 0, minute = 0, second = 0, fraction = 0, sign, hours = 0, minutes = 0] =
    TIME.exec(text.trim()) ?? [];
  const date = new Date(Date.UTC(Number(year), Number(month) - 1, Number(day)));
  const seconds = Number(hour) * 3600 + Number(minute) * 60 + Number(second) + Number(fraction);
  const isDate = date.getUTCFullYear() === Number(year) && date.getUTCMonth() === Number(month) - 1;
  if (!isDate || seconds > 86_400 || Number(minute) > 59 || Number(second) > 59) {
    throw new GridlakeError(`${shown(text)} is not a time`, {
      fix: "write it as '2024-06-03', '2024-06-03 14:00' (UTC) or '2024-06-03T14:00:00+02:00', or give a Date",
    });
  }
  const offset = (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60);
  return new Date(date.getTime() + Math.round((seconds - offset) * 1000));
}

/** Where we cannot tell that a text is meant as a time, DuckDB would drop its offset without a word. */
export function refuseOffset(text: string): void {
  const [hours = 0, minutes = 0] = TIME.exec(text.trim())?.slice(9) ?? [];
  if (Number(hours) + Number(minutes) === 0) return;
  throw new GridlakeError(`the offset of ${shown(text)} would be lost in SQL text`, {
    fix: `give it as new Date(${shown(text)}), write it in UTC, or cast the expression beside it to 'timestamp' or 'string'`,
  });
}
