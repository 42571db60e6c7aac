import { DAY_MS, MINUTE_MS } from '../base/durations.js';
import { ABBREVIATIONS } from './abbreviations.js';

/** What a cell says. A date such as 02/03/2024 has two readings, and NaN stands for one that is no date. */
export interface TimeReading {
  dayFirst: number;
  monthFirst: number;
  /** The spelling leaves the order of day and month to the writer's habit. */
  ordered: boolean;
  /** It names an instant. Without an offset it is a wall-clock time, held as if it were UTC. */
  zoned: boolean;
  /** Its place in `ABBREVIATIONS`. */
  abbreviation: number;
}

const SERIAL_OF_1970 = 25_569;
const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);

const CLOCK =
  /(?:t|,? +|_)(\d\d?)(?:[:.](\d\d)(?:[:.](\d\d)(?:[.,](\d+))?)?|(?= ?[ap]\.?m))(?: ?([ap])\.?m\.?)? ?(z|utc|gmt)? ?(?:([+-])(\d\d?)(?::?(\d\d))?)?(?: utc)?$/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:[t ]?(\d\d):?(\d\d)?(\d\d)?(z|[+-]\d{4})?)?$/;
const YEAR_FIRST = /^(\d{4})(?:[-/.] ?|年)(\d\d?)(?:[-/.] ?|月)(\d\d?)[.日]?$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;
const DAY_NAME_YEAR = /^(\d\d?)(?:st|nd|rd|th|\.)?[- /]?([a-z]{3,})\.?,?[- /]?(\d{4}|\d\d)$/;
const NAME_DAY_YEAR = /^([a-z]{3,})\.?[- ](\d\d?)(?:st|nd|rd|th)?,?[- ](\d{4})$/;
const RANGE = /^(.*\d:\d\d.*?)(?: +(?:to|bis|tot|à|a|till?|do|[-–—/]) +|[–—/])((?:.* |.*T)?\d\d?:\d\d.*)$/i;
const CLOCK_RANGE = /^((?:\S+ )?\d\d?:\d\d)-(\d\d?:\d\d)$/;
const LAST_WORD = / ?\(?(?<![a-z./])([a-z]+(?:\/[a-z]+)?)\)?$/i;
const LONGEST_TIME = 80;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /;

/** NaN where the calendar has no such day. */
export function startOfDay(year: number, month: number, day: number): number {
  const time = Date.UTC(year, month - 1, day);
  return year >= 1000 && month >= 1 && month <= 12 && day >= 1 && time < Date.UTC(year, month) ? time : NaN;
}

const fullYear = (digits: string): number =>
  Number(digits) + (digits.length > 2 ? 0 : Number(digits) < 70 ? 2000 : 1900);
const monthNamed = (name: string): number => MONTHS.findIndex((month) => month.startsWith(name)) + 1;

/** One reading, or the day-first and the month-first one. */
function readDate(text: string): number[] {
  let parts;
  if ((parts = YEAR_FIRST.exec(text))) return [startOfDay(+parts[1]!, +parts[2]!, +parts[3]!)];
  if ((parts = YEAR_LAST.exec(text))) {
    const year = fullYear(parts[4]!);
    return [startOfDay(year, +parts[3]!, +parts[1]!), startOfDay(year, +parts[1]!, +parts[3]!)];
  }
  if ((parts = DAY_NAME_YEAR.exec(text)))
    return [startOfDay(fullYear(parts[3]!), monthNamed(parts[2]!), +parts[1]!)];
  if ((parts = NAME_DAY_YEAR.exec(text))) return [startOfDay(+parts[3]!, monthNamed(parts[1]!), +parts[2]!)];
  return [NaN];
}

/** Milliseconds from the date's midnight in UTC, or NaN. */
function readClock(parts: RegExpExecArray): number {
  const [
    ,
    hours,
    minutes = '0',
    seconds = '0',
    fraction = '0',
    half,
    ,
    sign,
    offsetHours = '0',
    offsetMinutes = '0',
  ] = parts;
  if (half && +hours! > 12) return NaN;
  const hour = half ? (+hours! % 12) + (half === 'p' ? 12 : 0) : +hours!;
  const clock = (hour * 60 + +minutes) * MINUTE_MS + Math.round(Number(`${seconds}.${fraction}`) * 1000);
  if (+minutes > 59 || +seconds > 59 || clock > DAY_MS || +offsetHours > 14 || +offsetMinutes > 59)
    return NaN;
  return clock - (sign === '-' ? -1 : 1) * (+offsetHours * 60 + +offsetMinutes) * MINUTE_MS;
}

const certain = (time: number, zoned: boolean): TimeReading => ({
  dayFirst: time,
  monthFirst: time,
  ordered: false,
  zoned,
  abbreviation: 0,
});

function readNumber(text: string): TimeReading | undefined {
  const [isDayNumber, digits = ''] = /^[3-6]\d{4}(?:[.,](\d+))?$/.exec(text) ?? [];
  if (isDayNumber) {
    // A spreadsheet may print too few digits to give the second. Then a whole minute is meant.
    const time = (Number(text.replace(',', '.')) - SERIAL_OF_1970) * DAY_MS;
    const minute = Math.round(time / MINUTE_MS) * MINUTE_MS;
    const isMinute = Math.abs(time - minute) < (0.99 * DAY_MS) / 10 ** digits.length;
    return certain(isMinute ? minute : Math.round(time / 1000) * 1000, false);
  }
  // Seconds since 1970, or thousandths, millionths or billionths of them.
  const [, seconds, fraction = '', decimals = ''] =
    /^(1\d{9})(?:((?:\d{3}){1,3})|\.(\d+))?$/.exec(text) ?? [];
  return seconds ? certain(Math.round(Number(`${seconds}.${fraction}${decimals}`) * 1000), true) : undefined;
}

/** The name of a clock that ends a time, such as "(CET)" or "UTC", in lower case and without brackets. */
function clockNameOf(text: string): string | undefined {
  const name = LAST_WORD.exec(text)?.[1]!.toLowerCase();
  return name && (name === 'utc' || name === 'gmt' || ABBREVIATIONS.includes(name)) ? name : undefined;
}

/** Reads the usual spellings of a date with or without a time. Both readings are NaN for anything else. */
export function readTime(cell: string): TimeReading {
  if (cell.length > LONGEST_TIME) return certain(NaN, false);
  let text = cell.normalize('NFKC').toLowerCase().replace('−', '-').replace(/\s+/g, ' ').replace(WEEKDAY, '');
  const number = readNumber(text);
  if (number) return number;
  const name = clockNameOf(text);
  const abbreviation = Math.max(ABBREVIATIONS.indexOf(name ?? ''), 0);
  if (name) text = text.replace(LAST_WORD, abbreviation ? '' : ' utc');
  const [, year, month, day, hour = '00', minute = '00', second = '00', offset = ''] =
    COMPACT.exec(text) ?? [];
  if (year) text = `${year}-${month}-${day} ${hour}:${minute}:${second}${offset}`;
  const clock = CLOCK.exec(text);
  const sinceMidnight = clock ? readClock(clock) : 0;
  const days = readDate(clock ? text.slice(0, clock.index) : text);
  const zoned = Boolean(clock?.[6] ?? clock?.[7]);
  return {
    dayFirst: days[0]! + sinceMidnight,
    monthFirst: days.at(-1)! + sinceMidnight,
    ordered: days.length === 2,
    zoned,
    abbreviation: zoned ? 0 : abbreviation,
  };
}

/** A time of day with no date. A workbook keeps it as a time on its day zero. */
export const isClock = (text: string): boolean => /^(1899-12-3[01][T ])?\d\d?(:\d\d| ?[ap]\.?m)/i.test(text);

/** The two times of "00:00 to 00:15". After a time, "-05:00" is an offset unless `tight` says otherwise. */
export function splitRange(text: string, tight: boolean): [string, string] | undefined {
  if (text.length > LONGEST_TIME) return undefined;
  const [, from, until] = RANGE.exec(text) ?? (tight ? CLOCK_RANGE.exec(text) : null) ?? [];
  if (!from || !until) return undefined;
  // A clock that is named only at the end is that of both.
  const name = clockNameOf(from) ? undefined : clockNameOf(until);
  return [name ? `${from} ${name}` : from, until];
}

/** Whether "00:00-00:15" is an interval: an offset would not follow the time of day. */
export function hasTightRanges(cells: readonly string[]): boolean {
  const ends = new Set(cells.map((cell) => CLOCK_RANGE.exec(cell)?.[2])).size;
  return ends > 2 || (isClock(cells[0] ?? '') && ends === new Set(cells).size);
}

/** Whether a cell has a date, with or without a time or a range of times. */
export function isTime(text: string): boolean {
  const { dayFirst, monthFirst } = readTime(splitRange(text, true)?.[0] ?? text);
  return !Number.isNaN(dayFirst) || !Number.isNaN(monthFirst);
}
