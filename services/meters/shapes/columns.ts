import { DAY_MS } from '../../runtime/durations.js';
import { GridlakeError } from '../../runtime/errors.js';
import { quoted } from '../../table/refusals.js';
import { readTime } from '../../table/time-spellings.js';
import type { MeterOptions } from '../meter-options.js';
import { unitIn } from '../units.js';
import type { Topic } from '../vocabulary.js';
import { hasAny, isNamed, topicsOf } from '../words.js';
import { BLANK, type CellKind, isNumber, kindOfCell, lengthIn } from './cell-kinds.js';

export interface Column {
  cell: number;
  name: string;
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

const flagsOf = ({ energyColumn = [], exportColumn = [] }: MeterOptions): string[] =>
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

function columnOf(name: string, cell: number, rows: string[][]): Column {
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
    fix: `choose with --${flag}-column`,
  });
}

function placeTimes(columns: Column[], line: number, options: MeterOptions): Pick<Layout, 'first' | 'end'> {
  const [date, time, end] = (['date', 'time', 'end'] as const).map((flag) => {
    const name = options[`${flag}Column`];
    const column = columns.find((each) => isNamed(each.name, name));
    if (name === undefined || column) return column;
    throw new GridlakeError(`the header has no column ${quoted(name)}`, {
      line,
      fix: `give --${flag}-column one of ${columns.map((each) => quoted(each.name)).join(', ')}`,
    });
  });
  if (end) end.side = 'end';
  const free = columns.filter(
    (column) => ![date, time, end].includes(column) && !isNamed(column.name, flagsOf(options)),
  );
  const named = free.filter(
    ({ topics, name, sample }) =>
      namesTime(topics) &&
      !(namesAmount(name, topics) && sample.every(isNumber) && (unitIn(name) || !topics.has('time'))),
  );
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

  const endTime = end ?? one(timed.filter(isEnd), 'end', line, isZoned, isClock);
  const startTime =
    time ??
    one(timed.filter(notEnd), 'time', line, isStart, isZoned, isClock) ??
    (endTime ? undefined : one(numbered, 'time', line, notEnd, (column) => !column.topics.has('tariff')));
  const dated = (column: Column, side: (column: Column) => boolean): TimeColumns => ({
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
    return {
      first: dated(startTime, notEnd),
      end: last && (endDay && isClock(last) ? { date: endDay, time: last } : dated(last, isEnd)),
    };
  }
  if (endTime) return { first: dated(endTime, isEnd) };
  const lone = date ?? one(days, 'time', line, notEnd, isStart) ?? named[0];
  if (!lone)
    throw new GridlakeError('no column of times was found', { line, fix: 'name it with --time-column' });
  const endDay = days.find((day) => day !== lone && isEnd(day));
  return { first: { time: lone }, end: endDay && { time: endDay } };
}

/** Gives each column its role, by its name and its first cells. */
export function layoutOf(
  names: [name: string, cell: number][],
  rows: string[][],
  line: number,
  options: MeterOptions,
): Layout {
  const columns = names.map(([name, cell]) => columnOf(name, cell, rows));
  const { first, end } = placeTimes(columns, line, options);
  let rest = columns.filter((column) => ![first.date, first.time, end?.date, end?.time].includes(column));
  function take(test: (column: Column) => boolean): Column[] {
    const taken = rest.filter(test);
    rest = rest.filter((column) => !taken.includes(column));
    return taken;
  }
  const flagged = take(({ name }) => isNamed(name, flagsOf(options)));
  const units = take(({ topics, sample }) => topics.has('unit') && !sample.some(isNumber));
  const meters = take(({ name, topics }) => topics.has('meter') && !namesAmount(name, topics));
  const amounts = take(
    ({ name, topics, sample }) =>
      (sample.some(isNumber) || sample.every((text) => BLANK.test(text))) &&
      (namesAmount(name, topics) ||
        (topics.has('substitute') && !sample.some((text) => /^[01]$/.test(text))) ||
        (hasAny(topics, 'tariff', 'otherFuel', 'total') &&
          !topics.has('notEnergy') &&
          sample.some((text) => /\d[.,]\d/.test(text)))),
  );
  const durations = take(
    (column) =>
      column.topics.has('duration') && !varies(column) && column.sample.some((text) => lengthIn(text) > 0),
  );
  const labels = rest.filter(
    ({ topics, kind }) => kind !== 'stamp' && !hasAny(topics, 'remark', 'notEnergy'),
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
