import { choicesOf } from '../base/offers.js';
import { resized } from '../base/columns/batch.js';
import { GridlakeError } from '../base/errors.js';
import type { Cursor } from './cursor.js';
import { badCell, quoted } from './refusals.js';
import type { ReadingOptions } from './options.js';
import type { ColumnReader } from './table.js';
import { readTime, startOfDay } from './time-spellings.js';

interface Example {
  text: string;
  line: number;
}

const LONGEST_TIME = 80;
const [PLUS, DASH, POINT, ZERO, COLON, SPACE, T, Z] = Buffer.from('+-.0: TZ');

function twoDigits(bytes: Buffer, at: number): number {
  const tens = bytes[at]! - 48;
  const ones = bytes[at + 1]! - 48;
  // Far enough below zero that a year with one such pair in it is negative.
  return tens >>> 0 <= 9 && ones >>> 0 <= 9 ? tens * 10 + ones : -1e8;
}

/** Reads dates and times as epoch milliseconds. The order of day and month waits for `finish`. */
export class TimeReader implements ColumnReader {
  /** 1 where the cell names an instant, 0 where it is a wall-clock time that is held as if it were UTC. */
  zoned = new Uint8Array(0);
  private times = new Float64Array(0);
  private lastDate = -1;
  private lastMidnight = NaN;
  private lastShortDate = '';
  private readonly monthFirst = new Map<number, number>();
  private readonly examples: { dmy?: Example; mdy?: Example; either?: Example } = {};

  constructor(readonly name: string) {}

  resize(rows: number): void {
    this.times = resized(this.times, rows);
    this.zoned = resized(this.zoned, rows);
  }

  read(cursor: Cursor, cell: number, row: number): void {
    if (!this.readIso(cursor.bytes, cursor.starts[cell]!, cursor.ends[cell]!, row))
      this.readText({ text: cursor.text(cell), line: cursor.line }, row);
  }

  skip(row: number): void {
    this.times[row] = NaN;
  }

  finish({ dateOrder }: ReadingOptions): Float64Array {
    const { dmy, mdy, either } = this.examples;
    if (dmy && mdy) {
      const problem = `with the month first, but line ${dmy.line} has ${quoted(dmy.text)}, with the day first`;
      throw badCell(
        this.name,
        mdy.text,
        problem,
        mdy.line,
        'write all dates one way, best as 2024-03-14 00:00',
      );
    }
    const order = dmy ? 'dmy' : mdy ? 'mdy' : dateOrder;
    if (either && !order) {
      throw new GridlakeError(
        `the date ${quoted(either.text)} is ambiguous: no row shows whether the day or the month comes first`,
        {
          line: either.line,
          fix: 'pass --date-order dmy (day first) or --date-order mdy (month first)',
          choices: choicesOf('dateOrder', { dmy: 'day first', mdy: 'month first' }),
        },
      );
    }
    if (order === 'mdy') for (const [row, time] of this.monthFirst) this.times[row] = time;
    return this.times;
  }

  /** The publishers' spelling, straight from the bytes. False leaves the cell to `readText`. */
  private readIso(bytes: Buffer, start: number, end: number, row: number): boolean {
    if (end - start < 19 || bytes[start + 4] !== DASH || bytes[start + 7] !== DASH) return false;
    if (bytes[start + 10] !== SPACE && bytes[start + 10] !== T) return false;
    if (bytes[start + 13] !== COLON || bytes[start + 16] !== COLON) return false;
    let at = start + 19;
    if (at + 1 < end && bytes[at] === POINT) for (at++; at < end && bytes[at] === ZERO;) at++;
    const zoned = at < end;
    if (zoned && bytes[at] === Z) at++;
    else if (zoned && bytes[at] === PLUS && twoDigits(bytes, at + 1) === 0)
      at += bytes[at + 3] === COLON && twoDigits(bytes, at + 4) === 0 ? 6 : 3;
    if (at !== end) return false;

    const year = twoDigits(bytes, start) * 100 + twoDigits(bytes, start + 2);
    const month = twoDigits(bytes, start + 5);
    const day = twoDigits(bytes, start + 8);
    const hour = twoDigits(bytes, start + 11);
    const minute = twoDigits(bytes, start + 14);
    const second = twoDigits(bytes, start + 17);
    if (year < 0 || month < 0 || day < 0 || hour >>> 0 > 23 || minute >>> 0 > 59 || second >>> 0 > 59)
      return false;
    const date = year * 10_000 + month * 100 + day;
    if (date !== this.lastDate) this.lastMidnight = startOfDay(year, month, day);
    this.lastDate = date;
    this.times[row] = this.lastMidnight + (hour * 3600 + minute * 60 + second) * 1000;
    this.zoned[row] = zoned ? 1 : 0;
    return !Number.isNaN(this.lastMidnight);
  }

  /** 24/03/14 and then 24/03/15 are days of 2024, which would otherwise be read as two years. */
  private checkShortYear({ text, line }: Example): void {
    const last = this.lastShortDate;
    const date = (this.lastShortDate = /^\d\d\D\d\d\D\d\d\b/.exec(text)?.[0] ?? '');
    if (date === '' || date === last || !last.startsWith(date.slice(0, 6))) return;
    throw badCell(
      this.name,
      text,
      'which seems to start with a two-digit year',
      line,
      'write years with four digits',
    );
  }

  readText(cell: Example, row: number): void {
    const { dayFirst, monthFirst, ordered, zoned } = readTime(
      cell.text.length > LONGEST_TIME ? '' : cell.text,
    );
    if (Number.isNaN(dayFirst) && Number.isNaN(monthFirst)) {
      const fix =
        'write it as 2024-03-14 00:00, with an offset such as +01:00 if it has one, or remove the row';
      throw badCell(this.name, cell.text, 'which is not a date and time', cell.line, fix);
    }
    this.times[row] = Number.isNaN(dayFirst) ? monthFirst : dayFirst;
    this.zoned[row] = zoned ? 1 : 0;
    if (ordered) this.checkShortYear(cell);
    if (!ordered || dayFirst === monthFirst) return;
    if (Number.isNaN(monthFirst)) this.examples.dmy ??= cell;
    else if (Number.isNaN(dayFirst)) this.examples.mdy ??= cell;
    else {
      this.examples.either ??= cell;
      this.monthFirst.set(row, monthFirst);
    }
  }
}
