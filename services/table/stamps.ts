import { resized } from '../base/columns/batch.js';
import { DAY_MS, MINUTE_MS } from '../base/durations.js';
import type { Cursor } from './cursor.js';
import { badCell } from './refusals.js';
import { Seen } from './seen.js';
import type { ReadingOptions } from './options.js';
import type { ColumnReader } from './table.js';
import { readTime } from './time-spellings.js';
import { TimeReader } from './times.js';

export interface Stamps {
  /** Epoch milliseconds. A wall-clock time is held as if it were UTC. */
  times: Float64Array;
  /** 1 where the time names an instant. */
  zoned: Uint8Array;
  /** The minutes of the offset that each time was written with. */
  offsets: Int16Array;
  /** Some time is written as 24:00. */
  hasDayEnd: boolean;
}

interface Clock {
  time: number;
  zoned: boolean;
  offset: number;
}

const [POINT, COLON, ZERO] = Buffer.from('.:0');
const MIDNIGHT: Clock = { time: 0, zoned: false, offset: 0 };
const BEFORE_CLOCK = /(?<=\d)[Tt_](?=\d\d?:)|,? +(?=\d\d?:)/;
const OFFSET = /([+-])(\d\d?):?(\d\d)?$/;
const FRACTION = /(?<=\d:\d\d:\d\d)[.,](\d+)/;
const EPOCH = /^1\d{9}(?:(?:\d{3}){1,3}|\.\d+)?$/;
const DOTTED = /^\d\d?\. ?\d\d?\./;
// A workbook keeps a time of day as a time on its day zero, and 24:00 on the day after.
const DAY_ZERO = /^1899-12-3([01])$/;

function split(text: string): [date: string, clock?: string] {
  const between = BEFORE_CLOCK.exec(text);
  return between ? [text.slice(0, between.index), text.slice(between.index + between[0].length)] : [text];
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
  private readonly dates: TimeReader;
  private readonly dateCodes = new Map<string, number>();
  private readonly clocks = new Map<string, Clock>();
  private codes = new Uint32Array(0);
  private times = new Float64Array(0);
  private zoned = new Uint8Array(0);
  private offsets = new Int16Array(0);
  private hasDayEnd = false;
  private readonly seenDates = new Seen<number>();
  private readonly seenClocks = new Seen<Clock>();
  /** The bytes before the time of day in the last cell that was parsed. */
  private dateBytes = 0;

  constructor(private readonly name: string) {
    this.dates = new TimeReader(name);
  }

  resize(rows: number): void {
    this.dates.resize(rows);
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
      return this.keep(row, this.codeOf('1970-01-01', line), {
        time: readTime(text).dayFirst,
        zoned: true,
        offset: 0,
      });
    const [date, clock] = split(text);
    if (dateApart === undefined) {
      const code = this.codeOf(date, line);
      return this.keep(row, code, clock === undefined ? MIDNIGHT : this.clockOf(clock, line));
    }
    const dayZero = DAY_ZERO.exec(date);
    const code = this.codeOf(dayZero || clock === undefined ? split(dateApart)[0] : date, line);
    const parsed = this.clockOf(clock ?? text, line);
    this.keep(row, code, dayZero?.[1] === '1' ? { ...parsed, time: DAY_MS + parsed.time } : parsed);
  }

  private parse(cursor: Cursor, cell: number, row: number): void {
    const text = cursor.text(cell);
    this.readText(text, undefined, cursor.line, row);
    const [date, clock] = split(text);
    if (clock === undefined) return;

    const { bytes } = cursor;
    const [start, end] = [cursor.starts[cell]!, cursor.ends[cell]!];
    const middle = bytes.lastIndexOf(clock, end - Buffer.byteLength(clock));
    if (middle <= start) return;
    this.dateBytes = middle - start;
    this.seenDates.set(bytes, start, middle, this.codeOf(date, cursor.line));
    const point = fractionAt(bytes, middle, end);
    const whole = point < end ? clock.replace(FRACTION, '') : clock;
    if (!/[1-9]/.test(FRACTION.exec(whole)?.[1] ?? ''))
      this.seenClocks.set(bytes, middle, point, this.clockOf(whole, cursor.line));
  }

  private keep(row: number, code: number, { time, zoned, offset }: Clock): void {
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
    // Nobody who writes dots puts the month first.
    const dotted = [...this.dateCodes.keys()].every((date) => DOTTED.test(date));
    const dates = this.dates.finish({ dateOrder: options.dateOrder ?? (dotted ? 'dmy' : undefined) });
    const { codes, times, zoned } = this;
    for (let row = 0; row < times.length; row++) {
      times[row]! += dates[codes[row]!]!;
      zoned[row]! |= this.dates.zoned[codes[row]!]!;
    }
    return { times, zoned, offsets: this.offsets, hasDayEnd: this.hasDayEnd };
  }

  private codeOf(date: string, line: number): number {
    let code = this.dateCodes.get(date);
    if (code === undefined) {
      this.dates.readText({ text: date, line }, (code = this.dateCodes.size));
      this.dateCodes.set(date, code);
    }
    return code;
  }

  private clockOf(text: string, line: number): Clock {
    let clock = this.clocks.get(text);
    if (clock) return clock;
    // Only whole seconds are remembered, as there is no end of fractions.
    const [, fraction] = FRACTION.exec(text) ?? [];
    if (fraction) {
      const whole = this.clockOf(text.replace(FRACTION, ''), line);
      return { ...whole, time: whole.time + Math.round(Number(`.${fraction}`) * 1000) };
    }
    const { dayFirst: time, zoned } = readTime(`1970-01-01 ${text}`);
    if (Number.isNaN(time) || text === '')
      throw badCell(this.name, text, 'which is not a time of day', line, 'write it as 14:30');
    const [, sign, hours = 0, minutes = 0] = OFFSET.exec(text) ?? [];
    const offset = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
    this.clocks.set(text, (clock = { time, zoned, offset }));
    return clock;
  }
}
