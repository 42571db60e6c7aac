import { Option } from 'commander';
import type { TimedAnswer } from '../commands/forecast/ask.js';
import { inLocalTime } from '../commands/forecast/local-time.js';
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

/** Parquet keeps times as instants. */
export function printTimedAnswer(answer: TimedAnswer, output: Output | undefined): Promise<void> {
  const isParquet = typeof output === 'object' && output.format === 'parquet';
  return printAnswer(isParquet ? answer : inLocalTime(answer, isTable(output)), output);
}
