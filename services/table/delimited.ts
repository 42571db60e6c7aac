import { GridlakeError } from '../base/errors.js';
import { Cursor } from './cursor.js';
import { LIMITS } from '../base/limits.js';
import { peekText } from '../base/text.js';
import type { HeaderTest, Table } from './table.js';

const COMMA = 44;
const ROWS_COMPARED = 20;
const DELIMITERS = [...',;\t|'].map((delimiter) => delimiter.charCodeAt(0));

interface HeaderPlace {
  offset: number;
  line: number;
  delimiter: number;
  above: string[][];
  /** The first line above the header that is as wide as it and has numbers in it. */
  strayLine?: number;
}

function cellsOf(text: Buffer, delimiter: number): string[] {
  const cursor = new Cursor(text, delimiter);
  try {
    return cursor.next() ? cursor.texts() : [];
  } catch {
    // A title may use quotes as it likes.
    return [];
  }
}

const looksLikeData = (cells: string[], width: number): boolean =>
  cells.length >= width && cells.filter((cell) => /^-?\d/.test(cell)).length >= 2;

/** The header tells the delimiter: it is the one that splits a line into names we know. */
function findHeader(text: Buffer, isHeader: HeaderTest): HeaderPlace | undefined {
  const head = text.subarray(0, LIMITS.headBytes);
  const above: Buffer[] = [];
  for (const { 0: line, index: offset } of head.toString('latin1').matchAll(/[^\r\n]*(?:\r\n|\r|\n|$)/g)) {
    if (above.length === LIMITS.headLines) break;
    const lineBytes = head.subarray(offset, offset + line.length);
    for (const delimiter of DELIMITERS) {
      // From the whole head, because a name may have a line break in it.
      const names = lineBytes.includes(delimiter) ? cellsOf(head.subarray(offset), delimiter) : [];
      if (names.length < 2 || !isHeader(names)) continue;
      const rows = above.map((earlier) => cellsOf(earlier, delimiter));
      const stray = isHeader.readsAbove ? -1 : rows.findIndex((row) => looksLikeData(row, names.length));
      return {
        offset,
        line: above.length + 1,
        delimiter,
        above: rows,
        strayLine: stray < 0 ? undefined : stray + 1,
      };
    }
    above.push(lineBytes);
  }
  return undefined;
}

/** With no names to go by, the delimiter is the one that splits the first rows most evenly, and a comma last. */
function delimiterOf(text: Buffer, hasNames: boolean): number {
  const lines = text
    .subarray(0, LIMITS.headBytes)
    .toString('latin1')
    .split(/[\r\n]+/, ROWS_COMPARED);
  const evenness = (delimiter: number): number => {
    const widths = lines.map((line) => cellsOf(Buffer.from(line, 'latin1'), delimiter).length);
    if (hasNames && widths[0]! < 2) return 0;
    return Math.max(
      ...widths.map((width) => (width < 2 ? 0 : widths.filter((each) => each === width).length)),
    );
  };
  return DELIMITERS.reduce((best, each) => (evenness(each) >= Math.max(1, evenness(best)) ? each : best));
}

/** The header on the line that the user gave. With 0, the place of the first row. */
function placeHeader(text: Buffer, headerRow: number, isTyped: boolean): HeaderPlace {
  const line = Math.max(headerRow, 1);
  const above: Buffer[] = [];
  const head = text.subarray(0, LIMITS.headBytes).toString('latin1');
  // A row of a sheet may have line breaks in its cells.
  const rows = isTyped ? /(?:"[^"]*"|[^\n"])*(?:\n|$)/g : /[^\r\n]*(?:\r\n|\r|\n|$)/g;
  for (const { 0: row, index: offset } of head.matchAll(rows)) {
    if (above.length + 1 < line) above.push(text.subarray(offset, offset + row.length));
    else if (/[^\s,;|]/.test(row)) {
      const delimiter = isTyped ? COMMA : delimiterOf(text.subarray(offset), headerRow > 0);
      return { offset, line, delimiter, above: above.map((earlier) => cellsOf(earlier, delimiter)) };
    } else if (headerRow > 0) break;
  }
  throw new GridlakeError(`--header-row is ${headerRow}, but there is nothing on line ${line}`, {
    fix: 'give the number of the line that names the columns, or 0 if none does',
  });
}

/** Whether a text file is worth reading, judged by its first bytes. */
export const hasHeader = (head: Buffer, isHeader: HeaderTest, encoding?: string): boolean =>
  findHeader(Buffer.from(peekText(head, encoding)), isHeader) !== undefined;

/** Finds the table in UTF-8 text. `firstRow` is given for text that stands for typed rows, and numbers them. */
export function delimitedTable(
  text: Buffer,
  isHeader: HeaderTest,
  firstRow?: number,
  headerRow?: number,
): Table | undefined {
  const place =
    headerRow === undefined
      ? findHeader(text, isHeader)
      : placeHeader(text, headerRow, firstRow !== undefined);
  if (!place) return undefined;
  const { offset, line, delimiter, above, strayLine } = place;
  if (strayLine !== undefined) {
    throw new GridlakeError(`this looks like a row of data, but the header only comes on line ${line}`, {
      line: strayLine,
      fix: `move the header above the rows, or leave out what is above it with --header-row ${line}`,
    });
  }
  const cursor = new Cursor(
    text.subarray(offset),
    delimiter,
    line - 1 + (firstRow ?? 1),
    firstRow === undefined,
  );
  const first = headerRow === 0 ? cursor.rest() : cursor;
  first.next();
  let header = first.texts();
  if (headerRow === 0) {
    cursor.line = first.line;
    // The first row may be a title, and narrower than the rest.
    let { width } = first;
    for (let rows = 0; rows < LIMITS.headLines && first.next(); rows++) width = Math.max(width, first.width);
    header = Array.from({ length: width }, (_, cell) => `column ${cell + 1}`);
  }
  return { header, above, cursor, pointImplied: delimiter === COMMA, notices: [] };
}
