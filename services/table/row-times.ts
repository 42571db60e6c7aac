import { resized } from '../base/columns/batch.js';
import type { Cursor } from './cursor.js';
import { badCell } from './refusals.js';
import { StampReader } from './stamps.js';
import type { ColumnReader } from './table.js';
import { hasTightRanges, splitRange } from './time-spellings.js';

export const isOrdinal = (text: string): boolean => /^\d{1,3}(\.0)?$/.test(text);

/** Reads a column of times, ranges or numbered intervals, with the date in the same cell or another. */
export class RowTimes implements ColumnReader {
  readonly first: StampReader;
  end?: StampReader;
  /** Where the intervals are numbered, `first` has only their dates. */
  ordinals?: Float64Array;
  readonly isRange: boolean;
  private readonly tight: boolean;

  constructor(
    private readonly name: string,
    /** The column's first cells. */
    sample: readonly string[],
    /** Files that were glued together may each have it elsewhere. */
    private readonly dateCell?: () => number,
    isNumbered = isOrdinal(sample[0] ?? ''),
  ) {
    this.first = new StampReader(name);
    this.tight = hasTightRanges(sample);
    this.isRange = sample.some((text) => splitRange(text, this.tight));
    if (this.isRange) this.end = new StampReader(name);
    if (isNumbered && dateCell) this.ordinals = new Float64Array(0);
  }

  resize(rows: number): void {
    this.first.resize(rows);
    this.end?.resize(rows);
    this.ordinals &&= resized(this.ordinals, rows);
  }

  skip(row: number): void {
    this.first.skip(row);
    this.end?.skip(row);
  }

  read(cursor: Cursor, cell: number, row: number): void {
    if (!this.dateCell && !this.isRange) return this.first.read(cursor, cell, row);
    const date = this.dateCell && cursor.text(this.dateCell());
    this.readText(cursor.text(cell), date, cursor.line, row);
  }

  readText(text: string, date: string | undefined, line: number, row: number): void {
    if (this.ordinals) {
      if (!isOrdinal(text))
        throw badCell(this.name, text, 'which is not the number of an interval', line, 'correct it');
      this.ordinals[row] = Number(text);
      return this.first.readText(date ?? '', undefined, line, row);
    }
    const [from, until = ''] = (this.isRange && splitRange(text, this.tight)) || [text];
    this.first.readText(from, date, line, row);
    if (this.isRange) this.end!.readText(until, date ?? from, line, row);
  }
}
