import type { ColumnChoice } from './chosen-columns.js';
import type { Cursor } from './cursor.js';

/** Each settles only what a file leaves open. What the file itself shows always wins. */
export interface ReadingOptions {
  /** For dates such as 02/03/2024. */
  dateOrder?: 'dmy' | 'mdy';
  /** For text that is not UTF-8 and has no byte-order mark, such as `windows-1252`. */
  encoding?: string;
  /** For numbers such as 1,234. */
  decimal?: 'point' | 'comma';
  /** The line of the header, or 0 for none. */
  headerRow?: number;
}

/** How to read any table of times. */
export interface ShapeOptions {
  /** The times. A column is given by its name, or its number from 1. */
  timeColumn?: ColumnChoice;
  /** The date, where it stands apart from the time of day. */
  dateColumn?: ColumnChoice;
  /** How long each row lasts. */
  durationColumn?: ColumnChoice;
  /**
   * Only the rows that match `COLUMN=VALUE`. Values of one column are alternatives, and different columns must all
   * match.
   */
  where?: string | string[];
}

/** Rows of cells under a header, whichever format they came in. */
export interface Table {
  header: string[];
  /** The cells of the lines above the header. */
  above: string[][];
  /** Stands on the header. */
  cursor: Cursor;
  /** The format itself suggests that 1.234 has a decimal point: it is comma-separated, or has typed cells. */
  pointImplied: boolean;
  /** The sheet's name, in a workbook. */
  sheet?: string;
  /** What the user should know about how it was read. Readers add to it. */
  notices: string[];
}

/** Tells the header of a wanted table from titles and from other tables. */
export interface HeaderTest {
  (names: string[]): boolean;
  /** The caller judges what stands above the header, and the file is decoded before any name is tested. */
  readsAbove?: boolean;
}

/** Turns one column's cells into values, row by row. */
export interface ColumnReader {
  /** Makes room for this many rows. */
  resize(rows: number): void;
  read(cursor: Cursor, cell: number, row: number): void;
  /** For a row that has no such cell. */
  skip(row: number): void;
}
