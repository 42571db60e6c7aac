import { DAY_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { lengthOf } from '../../table/lengths.js';
import { quoted } from '../../table/refusals.js';
import { readTime } from '../../table/time-spellings.js';
import { keepsRhythm, quantile, stepsOf, toMinute } from '../../table/steps.js';
import { unitIn } from '../units.js';
import { isDated, isNumber } from './cell-kinds.js';
import { type Column, namesAmount, namesTime, UnknownColumns } from './columns.js';

/** A time in one column, or with its date in another. */
export interface TimeColumns {
  date?: Column;
  time: Column;
}

export const hasTimeOfDay = ({ sample }: Column): boolean =>
  sample.some((text) => {
    const { dayFirst, monthFirst } = readTime(text);
    return (dayFirst || monthFirst) % DAY_MS !== 0;
  });
const isZoned = ({ name, sample }: Column): boolean =>
  /utc|gmt/i.test(name) || readTime(sample[0] ?? '').zoned;
export const varies = ({ sample }: Column): boolean => new Set(sample).size > 2;

/** The one column that the first test with any match leaves. */
function one(
  columns: Column[],
  flag: string,
  line: number,
  ...preferred: ((column: Column) => boolean)[]
): Column | undefined {
  for (const test of preferred) if (columns.some(test)) columns = columns.filter(test);
  if (columns.length < 2) return columns[0];
  throw new GridlakeError(`the ${flag} could be in ${columns.map(({ name }) => quoted(name)).join(' or ')}`, {
    line,
    fix: `choose with --${flag}-column`,
    choices: columns.map(({ name, word }) => ({
      label: `${quoted(name)} as the ${flag}`,
      options: { [`${flag}Column`]: word },
    })),
  });
}

type Flagged = Record<'date' | 'time' | 'end' | 'duration', Column | undefined>;

export function placeTimes(
  free: Column[],
  { date, time, end, duration }: Flagged,
  line: number,
): { first: TimeColumns; end?: TimeColumns } {
  if (end) end.side = 'end';
  const named = free.filter(
    ({ topics, name, sample }) =>
      namesTime(topics) &&
      !topics.has('elapsed') &&
      !(namesAmount(name, topics) && sample.every(isNumber) && (unitIn(name) || !topics.has('time'))),
  );
  // Where no name speaks of time, the one column of dates is it.
  const dated = free.filter(({ sample }) => sample.length > 0 && sample.every(isDated));
  const hasClocks = free.some(({ kind, topics }) => kind === 'clock' && !topics.has('elapsed'));
  if (!time && !date && dated.length === 1 && !hasClocks && !named.some(({ kind }) => kind))
    named.push(dated[0]!);
  const stamps = named.filter(({ kind }) => kind === 'stamp');
  const timed = named.filter((column) =>
    column.kind === 'clock'
      ? !column.topics.has('duration') || varies(column) || column.side
      : column.kind === 'stamp' && hasTimeOfDay(column),
  );
  const days = stamps.filter((column) => !timed.includes(column));
  const isEnd = ({ side }: Column) => side === 'end';
  const notEnd = (column: Column) => !isEnd(column);
  const isStart = ({ side }: Column) => side === 'start';
  const isClock = ({ kind }: Column) => kind === 'clock';
  const numbered = named.filter(
    (column) => column.kind === 'ordinal' && column.sample.some((text) => text !== column.sample[0]),
  );

  const isTimed = duration && (time ?? timed.find(notEnd));
  const endTime = end ?? (isTimed ? undefined : one(timed.filter(isEnd), 'end', line, isZoned, isClock));
  const startTime =
    time ??
    one(timed.filter(notEnd), 'time', line, isStart, isZoned, isClock) ??
    (endTime ? undefined : one(numbered, 'time', line, notEnd, (column) => !column.topics.has('tariff')));
  const withDate = (column: Column, side: (column: Column) => boolean): TimeColumns => ({
    time: column,
    date:
      date ??
      (column.kind === 'stamp'
        ? undefined
        : one(
            stamps.filter((each) => each !== column),
            'date',
            line,
            side,
            notEnd,
            isStart,
            (each) => days.includes(each),
          )),
  });
  if (startTime) {
    const last = endTime === startTime ? undefined : endTime;
    const endDay = days.find(isEnd);
    if (!last && endDay && !duration && startTime.kind === 'stamp' && !hasTimeOfDay(startTime))
      return { first: { time: startTime }, end: { time: endDay } };
    return {
      first: withDate(startTime, notEnd),
      end: last && (endDay && isClock(last) ? { date: endDay, time: last } : withDate(last, isEnd)),
    };
  }
  const startDay = days.find(isStart);
  if (endTime?.kind === 'stamp' && startDay && new Set(startDay.sample).size === startDay.sample.length)
    return { first: { time: startDay }, end: { time: endTime } };
  if (endTime) return { first: withDate(endTime, isEnd) };
  const lone = date ?? one(days, 'time', line, notEnd, isStart) ?? named[0];
  if (!lone)
    throw new UnknownColumns('no column of times was found', { line, fix: 'name it with --time-column' });
  const endDay = days.find((day) => day !== lone && isEnd(day));
  return { first: { time: lone }, end: endDay && { time: endDay } };
}

const instantIn = (text: string): number => readTime(text).monthFirst || readTime(text).dayFirst;

/** Whether two columns look like the starts and ends of sessions: uneven times, unevenly far apart. */
export function areSpans(one: Column, other: Column): boolean {
  const [a, b] = [one, other].map(({ sample }) => Float64Array.from(sample, instantIn)) as [
    Float64Array,
    Float64Array,
  ];
  const apart = a.map((time, row) => Math.abs(toMinute(time - b[row]!)));
  return (
    new Set(b).size > b.length / 2 &&
    new Set(apart).size > apart.length / 2 &&
    quantile(apart, 0.5) > 0 &&
    !keepsRhythm(a)
  );
}

/** Whether a column is the time since a log began, which keeps pace with the log's own. */
export function countsUp({ sample }: Column, time: Column): boolean {
  const steps = (texts: string[], read: (text: string) => number) => stepsOf(Float64Array.from(texts, read));
  const timeSteps = steps(time.sample, (text) => instantIn(text) || lengthOf(text));
  const paces = steps(sample, (text) => lengthOf(text, 1000)).map((step, row) => step / timeSteps[row]!);
  const usual = quantile(paces, 0.5);
  return (
    paces.length > 2 &&
    usual > 0 &&
    paces.filter((pace) => Math.abs(pace / usual - 1) < 0.1).length > paces.length * 0.7
  );
}
