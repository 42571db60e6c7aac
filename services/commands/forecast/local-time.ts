import type { Row } from '../../base/columns/schema.js';
import type { Answer } from '../answer.js';
import { type Screen, showAnswer } from '../command.js';
import type { TimedAnswer } from './ask.js';

/** With a time zone other than UTC, times become local text with their offset. */
export function inLocalTime(
  { timeZone, columns, rows, basis, warnings, used }: TimedAnswer,
  isForTable = false,
): Answer {
  const local = (time: number): string => {
    const iso = new Date(timeZone.wallClock(time)).toISOString().replace(/(\.000)?Z$/, '');
    return `${isForTable ? `${iso.replace('T', ' ').replace(/:00$/, '')} ` : iso}${timeZone.offsetText(time)}`;
  };
  const localRow = (row: Row): Row =>
    Object.fromEntries(
      Object.entries(row).map(([name, value]) => [
        name,
        value instanceof Date ? local(value.getTime()) : value,
      ]),
    );
  return {
    columns,
    rows: timeZone.name.toUpperCase() === 'UTC' ? rows : rows.map(localRow),
    basis,
    warnings,
    used,
  };
}

/** Parquet keeps times as instants. */
export const showTimedAnswer = (answer: TimedAnswer, screen: Screen): Promise<void> =>
  showAnswer(screen.output === 'parquet' ? answer : inLocalTime(answer, screen.output === 'table'), screen);
