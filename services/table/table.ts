import type { Cursor } from './cursor.js';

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
  /** In JSON, the keys under which the records stood, or '' if they were the whole file. */
  list?: string;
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
