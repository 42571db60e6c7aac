import { resized } from '../columns/batch.js';
import { DAY_MS, HOUR_MS } from '../runtime/durations.js';
import type { Cursor } from './cursor.js';
import { badCell } from './refusals.js';
import { Seen } from './seen.js';
import type { ColumnReader, ReadingOptions } from './table.js';
import { readTime } from './time-spellings.js';
import { TimeReader } from './times.js';

export interface Stamps {
  /** Epoch milliseconds. A wall-clock time is held as if it were UTC. */
  times: Float64Array;
  /** 1 where the time names an instant. */
  zoned: Uint8Array;
}

interface Clock {
  time: number;
  zoned: boolean;
}

const BEFORE_CLOCK = /(?<=\d)[Tt_](?=\d\d?:)|,? +(?=\d\d?:)/;
const CLOCK_RANGE = /^(\d\d?:\d\d) ?[-–] ?(\d\d?:\d\d)$/;
// A workbook keeps a time of day as a time on its day zero, and 24:00 on the day after.
const DAY_ZERO = /^1899-12-3([01])$/;

function split(text: string): [date: string, clock?: string] {
  const between = BEFORE_CLOCK.exec(text);
  return between ? [text.slice(0, between.index), text.slice(between.index + between[0].length)] : [text];
}

/**
 * Reads a date and time from one column, or with `dateColumn` from two. Each distinct date and time of day is
 * parsed once, so that any spelling is quick.
 */
export class StampReader implements ColumnReader {
  private readonly dates: TimeReader;
  private readonly dateCodes = new Map<string, number>();
  private readonly clocks = new Map<string, Clock>();
  private codes = new Uint32Array(0);
  private times = new Float64Array(0);
  private zoned = new Uint8Array(0);
  private dateApart: string | undefined;
  private readonly seenDates = new Seen<number>();
  private readonly seenClocks = new Seen<Clock>();
  /** The bytes before the time of day in the last cell that was parsed. */
  private dateBytes = 0;

  /** Must come before this reader among a table's readers. */
  readonly dateColumn: ColumnReader = {
    resize: () => {},
    read: (cursor, cell) => void (this.dateApart = split(cursor.text(cell))[0]),
    skip: () => (this.dateApart = undefined),
  };

  constructor(private readonly name: string) {
    this.dates = new TimeReader(name);
  }

  resize(rows: number): void {
    this.dates.resize(rows);
    this.codes = resized(this.codes, rows);
    this.times = resized(this.times, rows);
    this.zoned = resized(this.zoned, rows);
  }

  read(cursor: Cursor, cell: number, row: number): void {
    const { bytes } = cursor;
    const start = cursor.starts[cell]!;
    const end = cursor.ends[cell]!;
    const middle = Math.min(start + this.dateBytes, end);
    const code = this.seenDates.get(bytes, start, middle);
    const clock = this.seenClocks.get(bytes, middle, end);
    if (code !== undefined && clock) this.keep(row, code, clock);
    else this.parse(cursor, cell, row);
  }

  private parse(cursor: Cursor, cell: number, row: number): void {
    const text = cursor.text(cell);
    let [date, clock] = split(text);
    let days = 0;
    if (this.dateApart !== undefined) {
      const dayZero = DAY_ZERO.exec(date);
      days = Number(dayZero?.[1] ?? 0);
      if (clock === undefined) clock = this.startOfRange(text, cursor.line);
      if (dayZero || date === text) date = this.dateApart;
    }
    const code = this.codeOf(date, cursor.line);
    const parsed = clock === undefined ? { time: 0, zoned: false } : this.clockOf(clock, cursor.line);
    this.keep(row, code, { ...parsed, time: days * DAY_MS + parsed.time });
    if (clock === undefined || this.dateApart !== undefined) return;

    const { bytes } = cursor;
    const [start, end] = [cursor.starts[cell]!, cursor.ends[cell]!];
    const middle = bytes.lastIndexOf(clock, end - Buffer.byteLength(clock));
    if (middle <= start) return;
    this.dateBytes = middle - start;
    this.seenDates.set(bytes, start, middle, code);
    this.seenClocks.set(bytes, middle, end, parsed);
  }

  private keep(row: number, code: number, { time, zoned }: Clock): void {
    this.codes[row] = code;
    this.times[row] = time;
    this.zoned[row] = zoned ? 1 : 0;
  }

  skip(row: number): void {
    this.times[row] = NaN;
  }

  finish(options: ReadingOptions): Stamps {
    const dates = this.dates.finish(options);
    const { codes, times, zoned } = this;
    for (let row = 0; row < times.length; row++) {
      times[row]! += dates[codes[row]!]!;
      zoned[row]! |= this.dates.zoned[codes[row]!]!;
    }
    return { times, zoned };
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
    const { dayFirst: time, zoned } = readTime(`1970-01-01 ${text}`);
    if (Number.isNaN(time) || text === '')
      throw badCell(this.name, text, 'which is not a time of day', line, 'write it as 14:30');
    this.clocks.set(text, (clock = { time, zoned }));
    return clock;
  }

  /** In a column of its own, `00:00-00:15` is an interval and not a time with an offset. */
  private startOfRange(text: string, line: number): string {
    const [, from, until] = CLOCK_RANGE.exec(text) ?? [];
    if (!from || !until) return text;
    const length = (this.clockOf(until, line).time - this.clockOf(from, line).time + DAY_MS) % DAY_MS;
    // Across a clock change, its end may read an hour later or earlier.
    if (length <= 2 * HOUR_MS || length > DAY_MS - HOUR_MS) return from;
    throw badCell(this.name, text, 'which is not an interval of a meter', line, 'write its start alone');
  }
}
