import { Option } from 'commander';
import type { Row } from '../columns/schema.js';
import type { TimedAnswer } from '../questions/forecast/ask.js';
import { printAnswer } from './answer.js';
import type { Output } from './flags.js';
import { isTable } from './print.js';

// What `forecast` and `when` share.

export const atOption = (): Option =>
  new Option(
    '--at <time>',
    'from this time, as in 2024-06-03T14:00, with only the hours before it (default: now)',
  );

export const tzOption = (): Option =>
  new Option(
    '--tz <zone>',
    "the time zone of the times given and shown; local is the zone's own (default: UTC)",
  );

/** With --tz, times are local and have their offset. Parquet keeps them as instants. */
export function printTimedAnswer(
  { timeZone, ...answer }: TimedAnswer,
  output: Output | undefined,
): Promise<void> {
  if (timeZone.name.toUpperCase() === 'UTC' || (typeof output === 'object' && output.format === 'parquet'))
    return printAnswer(answer, output);
  const local = (time: number): string => {
    const iso = new Date(timeZone.wallClock(time)).toISOString().replace(/(\.000)?Z$/, '');
    return `${isTable(output) ? `${iso.replace('T', ' ').replace(/:00$/, '')} ` : iso}${timeZone.offsetText(time)}`;
  };
  const localRow = (row: Row): Row =>
    Object.fromEntries(
      Object.entries(row).map(([name, value]) => [
        name,
        value instanceof Date ? local(value.getTime()) : value,
      ]),
    );
  return printAnswer({ ...answer, rows: answer.rows.map(localRow) }, output);
}
