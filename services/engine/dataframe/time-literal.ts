import { GridlakeError } from '../../base/errors.js';
import { hasDay, hasOffset, parseIso } from '../../base/iso-time.js';
import { shown } from './arguments.js';

/** The instant that a text names. It is in UTC unless it has an offset. */
export function parseTime(text: string): Date {
  const time = parseIso(text, { firstYear: 100, toMillis: Math.round });
  if (!hasDay(time)) {
    throw new GridlakeError(`${shown(text)} is not a time`, {
      fix: "write it as '2024-06-03', '2024-06-03 14:00' (UTC) or '2024-06-03T14:00:00+02:00', or give a Date",
    });
  }
  return new Date(time.from - (time.offset ?? 0));
}

/** Where we cannot tell that a text is meant as a time, DuckDB would drop its offset without a word. */
export function refuseOffset(text: string): void {
  if (!hasOffset(text)) return;
  throw new GridlakeError(`the offset of ${shown(text)} would be lost in SQL text`, {
    fix: `give it as new Date(${shown(text)}), write it in UTC, or cast the expression beside it to 'timestamp' or 'string'`,
  });
}
