import { DAY_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { cellChosen, cellsChosen, type ColumnChoice, columnWord } from '../../table/chosen-columns.js';
import { lengthOf } from '../../table/lengths.js';
import { quoted } from '../../table/refusals.js';
import { readTime } from '../../table/time-spellings.js';
import type { MeterOptions } from '../meter-options.js';
import { keepsRhythm, quantile, stepsOf, toMinute } from '../../table/steps.js';
import { unitCell, unitIn } from '../units.js';
import type { Topic } from '../vocabulary.js';
import { hasAny, isNamed, topicsOf } from '../words.js';
import { BLANK, type CellKind, intervalIn, isDated, isNumber, kindOfCell } from './cell-kinds.js';
import { jobLogOf } from './job-logs.js';

export interface Column {
  cell: number;
  name: string;
  /** What to type for it. */
  word: string;
  /** Its cell in a row of units. */
  unit: string;
  topics: Set<Topic>;
  /** Its first cells that are not blank. */
  sample: string[];
  kind?: CellKind;
  side?: 'start' | 'end';
}

/** A time in one column, or with its date in another. */
export interface TimeColumns {
  date?: Column;
  time: Column;
}

export interface Layout {
  /** The start of an interval, or the only timestamp. */
  first: TimeColumns;
  end?: TimeColumns;
  amounts: Column[];
  units: Column[];
  durations: Column[];
  meter?: Column;
  /** Text that may tell one series of rows from another. */
  labels: Column[];
}

/** The names do not say which columns to read. */
export class UnknownColumns extends GridlakeError {}

const AMOUNTS: Topic[] = [
  'import',
  'export',
  'consumption',
  'grid',
  'net',
  'generation',
  'onSite',
  'supplied',
  'amount',
  'power',
  'register',
];

export const flagsOf = ({ energyColumn = [], exportColumn = [] }: MeterOptions): ColumnChoice[] =>
  [energyColumn, exportColumn].flat();
const namesTime = (topics: Set<Topic>): boolean =>
  hasAny(topics, 'time', 'start', 'end') && !topics.has('otherTime');

function namesAmount(name: string, topics: Set<Topic>): boolean {
  if (hasAny(topics, 'notEnergy', 'unit')) return false;
  if (unitIn(name)) return true;
  return hasAny(topics, ...AMOUNTS) && !hasAny(topics, 'remark', 'label', 'sensor');
}

export function isLongHeader(names: string[], options: MeterOptions): boolean {
  if (names.some((name) => isNumber(name) || kindOfCell(name))) {
    if (
      !names.some((name) => isNamed(name, flagsOf(options))) ||
      names.some((name) => kindOfCell(name) === 'stamp')
    )
      return false;
  }
  const topics = names.map(topicsOf);
  const { timeColumn, dateColumn, endColumn } = options;
  const times = names.flatMap((name, cell) =>
    namesTime(topics[cell]!) || [timeColumn, dateColumn, endColumn].some((flag) => isNamed(name, flag))
      ? [cell]
      : [],
  );
  return names.some(
    (name, cell) =>
      (isNamed(name, flagsOf(options)) || namesAmount(name, topics[cell]!)) &&
      times.some((time) => time !== cell),
  );
}

/** The columns of a table, from its names, its row of units and its first rows. */
export const columnsOf = (header: string[], units: string[], rows: string[][]): Column[] =>
  header.map((name, cell) => ({
    ...columnOf(name, cell, rows),
    word: columnWord(header, cell),
    unit: unitCell(units[cell] ?? ''),
  }));

function columnOf(name: string, cell: number, rows: string[][]): Omit<Column, 'word' | 'unit'> {
  const topics = topicsOf(name);
  const sample = rows.flatMap((row) => row[cell] || []).filter((text) => text !== name);
  const kinds = sample.slice(0, 5).map(kindOfCell);
  const kind = kinds.includes('clock') ? 'clock' : kinds.find(Boolean);
  const side = topics.has('start') === topics.has('end') ? undefined : topics.has('end') ? 'end' : 'start';
  return { cell, name, topics, sample, kind, side };
}

const hasTimeOfDay = ({ sample }: Column): boolean =>
  sample.some((text) => {
    const { dayFirst, monthFirst } = readTime(text);
    return (dayFirst || monthFirst) % DAY_MS !== 0;
  });
const isZoned = ({ name, sample }: Column): boolean =>
  /utc|gmt/i.test(name) || readTime(sample[0] ?? '').zoned;
const varies = ({ sample }: Column): boolean => new Set(sample).size > 2;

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
    fix: `choose one, as in --${flag}-column ${columns[0]!.word}`,
  });
}

/** The columns that a flag means, by name or else by number. */
function chosen(columns: Column[], header: string[], choice: ColumnChoice): Column[] {
  const cells = cellsChosen(header, choice);
  return columns.filter(({ cell, name }) =>
    cells.length > 0 ? cells.includes(cell) : isNamed(name, choice),
  );
}

type Flagged = Record<'date' | 'time' | 'end' | 'duration', Column | undefined>;

function placeTimes(
  free: Column[],
  { date, time, end, duration }: Flagged,
  line: number,
): Pick<Layout, 'first' | 'end'> {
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
function areSpans(one: Column, other: Column): boolean {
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
function countsUp({ sample }: Column, time: Column): boolean {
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

/** Gives each column its role, by its name and its first cells. */
export function layoutOf(columns: Column[], header: string[], line: number, options: MeterOptions): Layout {
  const [date, time, endColumn, duration] = (['date', 'time', 'end', 'duration'] as const).map((flag) => {
    const choice = options[`${flag}Column`];
    if (choice === undefined) return undefined;
    const [column, other] = chosen(columns, header, choice);
    if (!column || other) cellChosen(header, choice, `--${flag}-column`, line);
    return column;
  });
  const named = flagsOf(options).flatMap((choice) => chosen(columns, header, choice));
  const free = columns.filter((column) => ![date, time, endColumn, duration, ...named].includes(column));
  const { first, end } = placeTimes(free, { date, time, end: endColumn, duration }, line);
  if (
    !end &&
    !time &&
    !duration &&
    free.some(
      (column) =>
        column !== first.time &&
        column.kind === 'stamp' &&
        column.sample.every(isDated) &&
        hasTimeOfDay(column) &&
        areSpans(first.time, column),
    )
  )
    throw new UnknownColumns('another column has times too', {
      line,
      fix: 'name the start with --time-column, and the end with --end-column',
    });
  let rest = columns.filter(
    (column) => ![first.date, first.time, end?.date, end?.time, duration].includes(column),
  );
  function take(test: (column: Column) => boolean): Column[] {
    const taken = rest.filter(test);
    rest = rest.filter((column) => !taken.includes(column));
    return taken;
  }
  const flagged = take((column) => named.includes(column));
  const units = take(
    ({ topics, sample }) => topics.has('unit') && !sample.some((text) => isNumber(text) && !unitIn(text)),
  );
  const meters = take(({ name, topics }) => topics.has('meter') && !namesAmount(name, topics));
  const amounts = take(
    ({ name, unit, topics, sample }) =>
      (sample.some(isNumber) || sample.every((text) => BLANK.test(text))) &&
      // A device's index is no register.
      !(
        topics.has('device') &&
        sample.every((text) => /^\d{1,2}$/.test(text)) &&
        rest.some((other) => other.name !== name && namesAmount(other.name, other.topics))
      ) &&
      (namesAmount(name, topics) ||
        [name, unit].some(unitIn) ||
        sample.some((text) => isNumber(text) && /[JW]/i.test(text)) ||
        (topics.has('substitute') && !sample.some((text) => /^[01]$/.test(text))) ||
        (hasAny(topics, 'tariff', 'otherFuel', 'total') &&
          !topics.has('notEnergy') &&
          sample.some((text) => /\d[.,]\d/.test(text)))),
  );
  const durations = duration
    ? [duration]
    : take((column) =>
        column.topics.has('elapsed') && !end && (jobLogOf(header) || !countsUp(column, first.time))
          ? column.sample.some((text) => lengthOf(text, 1000) > 0)
          : column.topics.has('duration') &&
            !varies(column) &&
            column.sample.some((text) => intervalIn(text) > 0),
      );
  const labels = rest.filter(
    ({ topics, kind, name }) =>
      (kind !== 'stamp' || /id(raw)?$/i.test(name)) && !hasAny(topics, 'remark', 'notEnergy'),
  );
  return {
    first,
    end,
    amounts: [...flagged, ...amounts].sort((a, b) => a.cell - b.cell),
    units,
    durations,
    meter: meters[0],
    labels,
  };
}
