import type { Cursor } from './cursor.js';
import { badCell } from './refusals.js';
import { StampReader } from './stamps.js';

export const HOUR_NUMBER = /^\d\d?$/;

const SPAN = /^\d\d?:\d\d ?- ?\d\d?:\d\d$/;

/** Reads a time of day, or an hour's number, with the date from another cell of its row. */
export class DateAndClockReader extends StampReader {
  constructor(
    private readonly column: string,
    /** Files that were glued together may each have it elsewhere. */
    private readonly dateCell: () => number,
  ) {
    super(column);
  }

  override read(cursor: Cursor, cell: number, row: number): void {
    const [text, date] = [cursor.text(cell), this.dateCell()];
    if (SPAN.test(text)) {
      const fix = 'write the start alone, as 14:30, or with seconds before an offset, as 14:30:00-05:00';
      throw badCell(this.column, text, 'which may be a span or a time with an offset', cursor.line, fix);
    }
    const clock = HOUR_NUMBER.test(text) ? `${text}:00` : text;
    this.readText(clock, date < cursor.width ? cursor.text(date) : '', cursor.line, row);
  }
}
