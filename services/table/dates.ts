import { choicesOf } from '../base/offers.js';
import { GridlakeError } from '../base/errors.js';
import { badCell, quoted } from './refusals.js';
import type { ReadingOptions } from './options.js';
import { readTime, type TimeReading } from './time-spellings.js';

interface Example {
  text: string;
  line: number;
}

const DOTTED = /^\d\d?\. ?\d\d?\./;

/** The distinct dates of a column, each with a code. The order of day and month waits for `finish`. */
export class Dates {
  readonly readings: TimeReading[] = [];
  private readonly codes = new Map<string, number>();
  private lastShortDate = '';
  private readonly examples: { dmy?: Example; mdy?: Example; either?: Example } = {};

  constructor(private readonly name: string) {}

  /** Epoch milliseconds, by code. */
  finish({ dateOrder }: ReadingOptions): number[] {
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
    // Nobody who writes dots puts the month first.
    const usual = DOTTED.test(either?.text ?? '') ? 'dmy' : undefined;
    const order = dmy ? 'dmy' : mdy ? 'mdy' : (dateOrder ?? usual);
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
    return this.readings.map(({ dayFirst, monthFirst }) => (order === 'mdy' ? monthFirst : dayFirst));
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

  /** `cell` is what the date was taken from. */
  codeOf(date: string, cell: Example): number {
    const known = this.codes.get(date);
    if (known !== undefined) return known;
    const reading = readTime(date);
    const { dayFirst, monthFirst, ordered } = reading;
    if (Number.isNaN(dayFirst) && Number.isNaN(monthFirst)) {
      const fix =
        'write it as 2024-03-14 00:00, with an offset such as +01:00 if it has one, or remove the row';
      throw badCell(this.name, cell.text, 'which is not a date and time', cell.line, fix);
    }
    if (ordered) this.checkShortYear({ ...cell, text: date });
    if (ordered && dayFirst !== monthFirst)
      this.examples[Number.isNaN(monthFirst) ? 'dmy' : Number.isNaN(dayFirst) ? 'mdy' : 'either'] ??= cell;
    this.codes.set(date, this.readings.length);
    return this.readings.push(reading) - 1;
  }
}
