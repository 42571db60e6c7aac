import { resized } from '../base/columns/batch.js';
import { DAY_MS, MINUTE_MS } from '../base/durations.js';
import type { Cursor } from './cursor.js';
import { Dates } from './dates.js';
import { badCell } from './refusals.js';
import { Seen } from './seen.js';
import type { ReadingOptions } from './options.js';
import type { ColumnReader } from './table.js';
import { readTime, startOfDay } from './time-spellings.js';

export interface Stamps {
  /** Epoch milliseconds. A wall-clock time is held as if it were UTC. */
  times: Float64Array;
  /** 1 where the time names an instant. */
  zoned: Uint8Array;
  /** The minutes of the offset that each time was written with. */
  offsets: Int16Array;
  /** Each time's place in `ABBREVIATIONS`, if any has one. */
  abbreviations?: Uint8Array;
  /** Some time is written as 24:00. */
  hasDayEnd: boolean;
}

interface Clock {
  time: number;
  zoned: boolean;
  offset: number;
  abbreviation?: number;
}

const [PLUS, DASH, POINT, ZERO, COLON, SPACE, T, Z] = Buffer.from('+-.0: TZ');
/** The code of 1970-01-01, for a time that is whole without its date. */
const NO_DATE = 0;
const BEFORE_CLOCK = /(?<=\d)[Tt_](?=\d\d?:)|,? +(?=\d\d?(?::| ?[ap]\.?m))/i;
const OFFSET = /([+-])(\d\d?):?(\d\d)?$/;
const FRACTION = /(?<=\d:\d\d:\d\d)[.,](\d+)/;
const EPOCH = /^1\d{9}(?:(?:\d{3}){1,3}|\.\d+)?$/;
// A workbook keeps a time of day as a time on its day zero, and 24:00 on the day after.
const DAY_ZERO = /^1899-12-3([01])$/;

function split(text: string): [date: string, clock?: string] {
  const between = BEFORE_CLOCK.exec(text);
  return between ? [text.slice(0, between.index), text.slice(between.index + between[0].length)] : [text];
}

function twoDigits(bytes: Buffer, at: number): number {
  const tens = bytes[at]! - 48;
  const ones = bytes[at + 1]! - 48;
  // Far enough below zero that a year with one such pair in it is negative.
  return tens >>> 0 <= 9 && ones >>> 0 <= 9 ? tens * 10 + ones : -1e8;
}

/** The minutes of "Z", "+01" or "-03:30". */
function offsetIn(bytes: Buffer, start: number, end: number): number | undefined {
  const sign = bytes[start];
  if (end - start === 1) return sign === Z ? 0 : undefined;
  const hasMinutes = end - start === 6 && bytes[start + 3] === COLON;
  if ((sign !== PLUS && sign !== DASH) || (!hasMinutes && end - start !== 3)) return undefined;
  const hours = twoDigits(bytes, start + 1);
  const minutes = hasMinutes ? twoDigits(bytes, start + 4) : 0;
  if (hours >>> 0 > 14 || minutes >>> 0 > 59) return undefined;
  return sign === PLUS ? hours * 60 + minutes : 0 - hours * 60 - minutes;
}

/** Where a fraction of a second begins that ends the time of day, or else `end`. */
function fractionAt(bytes: Buffer, start: number, end: number): number {
  const point = start + 'hh:mm:ss'.length;
  if (point + 1 >= end || bytes[point] !== POINT || bytes[point - 3] !== COLON) return end;
  for (let at = point + 1; at < end; at++) if ((bytes[at]! - ZERO!) >>> 0 > 9) return end;
  return point;
}

/**
 * Reads a date and time from one column, or with `readText` from two. Each distinct date and time of day is
 * parsed once, so that any spelling is quick.
 */
export class StampReader implements ColumnReader {
  private readonly dates: Dates;
  private readonly clocks = new Map<string, Clock>();
  private codes = new Uint32Array(0);
  private times = new Float64Array(0);
  private zoned = new Uint8Array(0);
  private offsets = new Int16Array(0);
  private abbreviations?: Uint8Array;
  private lastDate = -1;
  private lastMidnight = NaN;
  private hasDayEnd = false;
  private readonly seenDates = new Seen<number>();
  private readonly seenClocks = new Seen<Clock>();
  /** The bytes before the time of day in the last cell that was parsed. */
  private dateBytes = 0;

  constructor(private readonly name: string) {
    this.dates = new Dates(name);
    this.dates.codeOf('1970-01-01', { text: '', line: 0 });
  }

  resize(rows: number): void {
    this.abbreviations &&= resized(this.abbreviations, rows);
    this.codes = resized(this.codes, rows);
    this.times = resized(this.times, rows);
    this.zoned = resized(this.zoned, rows);
    const offsets = new Int16Array(rows);
    offsets.set(this.offsets.subarray(0, rows));
    this.offsets = offsets;
  }

  read(cursor: Cursor, cell: number, row: number): void {
    const { bytes } = cursor;
    const start = cursor.starts[cell]!;
    const end = cursor.ends[cell]!;
    if (this.readIso(bytes, start, end, row)) return;
    const middle = Math.min(start + this.dateBytes, end);
    const code = this.seenDates.get(bytes, start, middle);
    const point = fractionAt(bytes, middle, end);
    const clock = this.seenClocks.get(bytes, middle, point);
    if (code !== undefined && clock) {
      this.keep(row, code, clock);
      if (point < end) this.times[row]! += Math.round(Number(bytes.toString('latin1', point, end)) * 1000);
    } else this.parse(cursor, cell, row);
  }

  /** `dateApart` is the date of a cell that has only a time of day. */
  readText(text: string, dateApart: string | undefined, line: number, row: number): void {
    // A log has millions of these, and none comes twice.
    if (dateApart === undefined && EPOCH.test(text))
      return this.keep(row, NO_DATE, { time: readTime(text).dayFirst, zoned: true, offset: 0 });
    const [date, clock] = split(text);
    if (dateApart === undefined) {
      const code = this.dates.codeOf(date, { text, line });
      if (clock !== undefined) return this.keep(row, code, this.clockOf(clock, line, text));
      const { zoned, abbreviation } = this.dates.readings[code]!;
      return this.keep(row, code, { time: 0, offset: 0, zoned, abbreviation });
    }
    const dayZero = DAY_ZERO.exec(date);
    const day = dayZero || clock === undefined ? split(dateApart)[0] : date;
    const code = this.dates.codeOf(day, { text: day, line });
    const parsed = this.clockOf(clock ?? text, line);
    this.keep(row, code, dayZero?.[1] === '1' ? { ...parsed, time: DAY_MS + parsed.time } : parsed);
    if (this.dates.readings[code]!.zoned) this.zoned[row] = 1;
  }

  /** The commonest spelling, straight from the bytes. False for any other. */
  private readIso(bytes: Buffer, start: number, end: number, row: number): boolean {
    if (end - start < 16 || bytes[start + 4] !== DASH || bytes[start + 7] !== DASH) return false;
    if ((bytes[start + 10] !== SPACE && bytes[start + 10] !== T) || bytes[start + 13] !== COLON) return false;
    let at = start + 16;
    let second = 0;
    if (at + 3 <= end && bytes[at] === COLON) {
      second = twoDigits(bytes, at + 1);
      at += 3;
      if (at + 1 < end && bytes[at] === POINT) for (at++; at < end && bytes[at] === ZERO;) at++;
    }
    const offset = at === end ? 0 : offsetIn(bytes, at, end);
    if (offset === undefined) return false;

    const year = twoDigits(bytes, start) * 100 + twoDigits(bytes, start + 2);
    const month = twoDigits(bytes, start + 5);
    const day = twoDigits(bytes, start + 8);
    const hour = twoDigits(bytes, start + 11);
    const minute = twoDigits(bytes, start + 14);
    if (year < 0 || month < 0 || day < 0 || hour >>> 0 > 23 || minute >>> 0 > 59 || second >>> 0 > 59)
      return false;
    const date = year * 10_000 + month * 100 + day;
    if (date !== this.lastDate) this.lastMidnight = startOfDay(year, month, day);
    this.lastDate = date;
    this.times[row] = this.lastMidnight + ((hour * 60 + minute - offset) * 60 + second) * 1000;
    this.zoned[row] = at < end ? 1 : 0;
    this.codes[row] = NO_DATE;
    this.offsets[row] = offset;
    if (this.abbreviations) this.abbreviations[row] = 0;
    return !Number.isNaN(this.lastMidnight);
  }

  private parse(cursor: Cursor, cell: number, row: number): void {
    const text = cursor.text(cell);
    this.readText(text, undefined, cursor.line, row);
    const [, clock] = split(text);
    if (clock === undefined) return;

    const { bytes } = cursor;
    const [start, end] = [cursor.starts[cell]!, cursor.ends[cell]!];
    const middle = bytes.lastIndexOf(clock, end - Buffer.byteLength(clock));
    if (middle <= start) return;
    this.dateBytes = middle - start;
    this.seenDates.set(bytes, start, middle, this.codes[row]!);
    const point = fractionAt(bytes, middle, end);
    const whole = point < end ? clock.replace(FRACTION, '') : clock;
    if (!/[1-9]/.test(FRACTION.exec(whole)?.[1] ?? ''))
      this.seenClocks.set(bytes, middle, point, this.clockOf(whole, cursor.line));
  }

  private keep(row: number, code: number, { time, zoned, offset, abbreviation = 0 }: Clock): void {
    if (abbreviation) this.abbreviations ??= new Uint8Array(this.times.length);
    if (this.abbreviations) this.abbreviations[row] = abbreviation;
    this.offsets[row] = offset;
    if (time + offset * MINUTE_MS === DAY_MS) this.hasDayEnd = true;
    this.codes[row] = code;
    this.times[row] = time;
    this.zoned[row] = zoned ? 1 : 0;
  }

  skip(row: number): void {
    this.times[row] = NaN;
  }

  finish(options: ReadingOptions): Stamps {
    const dates = this.dates.finish(options);
    const { codes, times, zoned, offsets, abbreviations, hasDayEnd } = this;
    for (let row = 0; dates.length > 1 && row < times.length; row++) times[row]! += dates[codes[row]!]!;
    return { times, zoned, offsets, abbreviations, hasDayEnd };
  }

  private clockOf(text: string, line: number, cell = text): Clock {
    let clock = this.clocks.get(text);
    if (clock) return clock;
    // Only whole seconds are remembered, as there is no end of fractions.
    const [, fraction] = FRACTION.exec(text) ?? [];
    if (fraction) {
      const whole = this.clockOf(text.replace(FRACTION, ''), line, cell);
      return { ...whole, time: whole.time + Math.round(Number(`.${fraction}`) * 1000) };
    }
    const { dayFirst: time, zoned, abbreviation } = readTime(`1970-01-01 ${text}`);
    if (Number.isNaN(time) || text === '')
      throw badCell(
        this.name,
        cell,
        `which is not a ${cell === text ? 'time of day' : 'date and time'}`,
        line,
        'write the time as 14:30',
      );
    const [, sign, hours = 0, minutes = 0] = OFFSET.exec(text) ?? [];
    const offset = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
    this.clocks.set(text, (clock = { time, zoned, offset, abbreviation }));
    return clock;
  }
}
