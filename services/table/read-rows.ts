import { resized } from '../base/columns/batch.js';
import { GridlakeError } from '../base/errors.js';
import { counted } from '../base/words.js';
import type { Cursor } from './cursor.js';
import { NumberReader } from './numbers.js';
import { cutInRow, GET_IT_AGAIN } from './refusals.js';
import type { ColumnReader, Table } from './table.js';
import { TextReader } from './texts.js';

/** The cell that each reader takes under this header, or undefined if the names are no header. */
export type Locate = (names: string[], line: number) => Partial<Record<string, number>> | undefined;

const TYPICAL_ROW_BYTES = 60;

/** The rows under one header. Files that were glued together have several. */
class Section {
  private readonly present: ColumnReader[] = [];
  private readonly cells: number[] = [];
  private readonly absent: ColumnReader[] = [];
  private readonly named: number;
  private width: number | undefined;

  constructor(
    private readonly header: string[],
    places: Partial<Record<string, number>>,
    readers: Record<string, ColumnReader>,
  ) {
    this.named = header.findLastIndex((name) => name !== '') + 1;
    for (const [field, reader] of Object.entries(readers)) {
      const cell = places[field];
      (cell === undefined ? this.absent : this.present).push(reader);
      if (cell !== undefined) this.cells.push(cell);
    }
  }

  read(cursor: Cursor, row: number): void {
    if (cursor.width !== this.width || cursor.width > this.header.length) this.checkWidth(cursor);
    const { present, cells, absent } = this;
    for (let index = 0; index < present.length; index++) {
      if (cells[index]! < cursor.width) present[index]!.read(cursor, cells[index]!, row);
      else present[index]!.skip(row);
    }
    for (let index = 0; index < absent.length; index++) absent[index]!.skip(row);
  }

  endsInNumber({ width }: Cursor): boolean {
    return this.present[this.cells.indexOf(width - 1)] instanceof NumberReader;
  }

  /** A cell too many or too few moves values into their neighbours' columns, so little is let through. */
  private checkWidth(cursor: Cursor): void {
    const { width, line } = cursor;
    // Some programs end every row, or only the header, with a delimiter.
    const fits =
      width >= this.named && width <= this.header.length + 1 && cursor.isBlankFrom(this.header.length);
    if (fits && width === (this.width ??= width)) return;
    if (fits && width <= this.header.length && this.width! <= this.header.length) return;
    const counts = `${counted(width, 'cell')} where ${fits ? `the rows above have ${this.width}` : `the header has ${this.header.length}`}`;
    if (width < this.named && !cursor.lineEnded) throw cutInRow(counts, line);
    if (width < this.named && this.lacksOnlyText(cursor)) return;
    throw new GridlakeError(`the row has ${counts}`, {
      line,
      fix:
        width < this.named
          ? 'complete the row, or remove it'
          : 'put quotes around each value that has the delimiter in it',
    });
  }

  /** Some programs drop the empty cells at the end of a row. */
  private lacksOnlyText(cursor: Cursor): boolean {
    const last = cursor.width - 1;
    const fromLast = this.present.filter((_, index) => this.cells[index]! >= last);
    return (
      this.cells.includes(last) &&
      cursor.text(last) !== '' &&
      fromLast.every((reader) => reader instanceof TextReader)
    );
  }
}

/** Feeds every row of the table to the readers, and returns the line that each row is on. */
export function readRows(table: Table, readers: Record<string, ColumnReader>, locate: Locate): Float64Array {
  const { cursor } = table;
  const headerLine = cursor.line;
  let section = new Section(table.header, locate(table.header, headerLine)!, readers);
  let lines = new Float64Array(0);
  let rows = 0;
  const resize = (length: number): void => {
    lines = resized(lines, length);
    for (const reader of Object.values(readers)) reader.resize(length);
  };

  while (cursor.next()) {
    if (rows === lines.length) resize(rows * 2 || Math.ceil(cursor.bytes.length / TYPICAL_ROW_BYTES));
    try {
      section.read(cursor, rows);
      lines[rows++] = cursor.line;
      if (!cursor.lineEnded && section.endsInNumber(cursor))
        table.notices.push(
          `line ${cursor.line} ends in a number with no line end after it: check that it is whole`,
        );
    } catch (error) {
      // No header is a valid row, so valid rows never pay for this test.
      const names = cursor.texts();
      const places = error instanceof GridlakeError && locate(names, cursor.line);
      if (!places) throw error;
      section = new Section(names, places, readers);
    }
  }
  if (rows === 0)
    throw new GridlakeError('the table has a header but no rows', { line: headerLine, fix: GET_IT_AGAIN });
  resize(rows);
  return lines;
}
