import { DAY_MS } from '../../../base/durations.js';
import { choiceArgument, exact, textArgument, wholeArgument } from '../arguments.js';
import { epochMillis } from '../cast.js';
import { clockOf, later } from '../clock.js';
import { call, type Column, type NullOfColumn } from '../expression.js';
import { columnOf, type Input, ofOne, ofTwo } from '../inputs.js';
import { operation } from '../nodes.js';
import { patternPieces } from '../time-pattern.js';

interface InZone<T> {
  <Name extends string>(
    input: Name,
    timeZone?: string,
  ): Column<NoInfer<Name>, T | NullOfColumn<NoInfer<Name>>>;
  <Reads extends string>(input: Input<Reads>, timeZone?: string): Column<NoInfer<Reads>, T | null>;
}

const ofLocalTime = <T>(
  name: string,
  gives: 'int' | 'date',
  sql: (local: string, spark: boolean) => string,
): InZone<T> =>
  exact(name, (input: Input<string>, timeZone?: string): Column<never, never> => {
    const clock = clockOf(name, timeZone);
    return call(
      operation(name, ['timestamp'], gives, ([time], { spark }) => sql(clock.local(time!, spark), spark)),
      columnOf(input),
    );
  });

const field = (name: string, inSql = name.toLowerCase()): InZone<number> =>
  ofLocalTime(name, 'int', (time) => `${inSql}(${time})`);

/** That part of the time, in UTC or the time zone. */
export const year = field('year');
/** That part of the time, in UTC or the time zone. */
export const quarter = field('quarter');
/** That part of the time, in UTC or the time zone. */
export const month = field('month');
/** The ISO week. */
export const weekOfYear = field('weekOfYear');
/** That part of the time, in UTC or the time zone. */
export const dayOfYear = field('dayOfYear');
/** That part of the time, in UTC or the time zone. */
export const dayOfMonth = field('dayOfMonth');
/** That part of the time, in UTC or the time zone. */
export const hour = field('hour');
/** That part of the time, in UTC or the time zone. */
export const minute = field('minute');
/** That part of the time, in UTC or the time zone. */
export const second = field('second');

/** 1 is Sunday, and 7 is Saturday. */
export const dayOfWeek = ofLocalTime<number>(
  'dayOfWeek',
  'int',
  (time, spark) => `(dayofweek(${time})${spark ? '' : ' + 1'})`,
);

/** The calendar date in the time zone, as that date's midnight in UTC. */
export const toDate = ofLocalTime<Date>('toDate', 'date', (time) => `date_trunc('day', ${time})`);

/** The last date of the month. */
export const lastDay = ofLocalTime<Date>('lastDay', 'date', (time) => `CAST(last_day(${time}) AS TIMESTAMP)`);

// prettier-ignore
const UNITS = {
  year: 'year', yyyy: 'year', yy: 'year', quarter: 'quarter', month: 'month', mon: 'month', mm: 'month', week: 'week',
  day: 'day', dd: 'day', hour: 'hour', minute: 'minute', second: 'second',
} as const;

/** The instant at which the year, month, week (from Monday), day or hour began in the time zone. */
export const dateTrunc = exact(
  'dateTrunc',
  <Reads extends string>(
    unit: keyof typeof UNITS | Uppercase<keyof typeof UNITS>,
    input: Input<Reads>,
    timeZone?: string,
  ): Column<NoInfer<Reads>, Date | null> => {
    const part = choiceArgument('dateTrunc', unit, UNITS);
    const clock = clockOf('dateTrunc', timeZone);
    const truncate = operation('dateTrunc', ['timestamp'], 'timestamp', ([time], { spark }) => {
      const local = clock.local(time!, spark);
      const start = `date_trunc('${part}', ${local})`;
      if (local === time) return start;
      // Counted back from the instant, so that the two hours from 02:00 in autumn stay apart.
      if (['hour', 'minute', 'second'].includes(part))
        return later(time!, `${epochMillis(start, spark)} - ${epochMillis(local, spark)}`, spark);
      return clock.instant(start, spark);
    });
    return call(truncate, columnOf(input));
  },
);

/** The time as text, by a pattern such as `yyyy-MM-dd HH:mm`. */
export const dateFormat = exact(
  'dateFormat',
  <Reads extends string>(
    input: Input<Reads>,
    pattern: string,
    timeZone?: string,
  ): Column<NoInfer<Reads>, string | null> => {
    const pieces = patternPieces(textArgument('dateFormat', 'a pattern', pattern));
    const clock = clockOf('dateFormat', timeZone);
    const format = operation(
      'dateFormat',
      ['timestamp', 'string'],
      'string',
      ([time, ...texts], { spark }) => {
        const local = clock.local(time!, spark);
        const offset = `(${epochMillis(local, spark)} - ${epochMillis(time, spark)})`;
        const parts = pieces.map((piece) =>
          typeof piece === 'string' ? texts.shift() : piece({ local, offset, spark }),
        );
        return `CASE WHEN ${time} IS NOT NULL THEN ${["''", ...parts].join(' || ')} END`;
      },
    );
    return call(format, columnOf(input), ...pieces.filter((piece) => typeof piece === 'string'));
  },
);

const dayNumber = (time: string | undefined, spark: boolean): string =>
  `floor(${epochMillis(time, spark)} / ${DAY_MS})`;

/** Whole seconds since 1970. */
export const unixTimestamp = ofOne<number | null>(
  operation(
    'unixTimestamp',
    ['timestamp'],
    'int',
    ([time], { spark }) => `CAST(floor(${epochMillis(time, spark)} / 1000) AS BIGINT)`,
  ),
);

/** Casts to a time. */
export const toTimestamp = exact(
  'toTimestamp',
  <Reads extends string>(input: Input<Reads>): Column<NoInfer<Reads>, Date | null> =>
    columnOf(input).cast('timestamp'),
);

/** `datediff(end, start)` counts the days between two UTC dates. */
export const datediff = ofTwo<number | null>(
  operation(
    'datediff',
    ['timestamp'],
    'int',
    ([end, start], { spark }) => `CAST(${dayNumber(end, spark)} - ${dayNumber(start, spark)} AS BIGINT)`,
  ),
);

const movingDate = (name: string, sign: number) =>
  exact(
    name,
    <Reads extends string>(input: Input<Reads>, days: number): Column<NoInfer<Reads>, Date | null> => {
      const millis = sign * wholeArgument(name, days) * DAY_MS;
      return call(
        operation(name, ['timestamp'], 'date', ([time], { spark }) =>
          later(`date_trunc('day', ${time})`, millis, spark),
        ),
        columnOf(input),
      );
    },
  );

/** The UTC date so many days later. */
export const dateAdd = movingDate('dateAdd', 1);
/** The UTC date so many days earlier. */
export const dateSub = movingDate('dateSub', -1);
