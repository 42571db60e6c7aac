import { GridlakeError } from '../runtime/errors.js';
import { Cursor } from './cursor.js';
import { headAsUtf8 } from './encoding.js';
import { LIMITS } from './limits.js';
import type { HeaderTest, Table } from './table.js';

const COMMA = 44;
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

/** Whether a text file is worth reading, judged by its first bytes. */
export const hasHeader = (head: Buffer, isHeader: HeaderTest): boolean =>
  findHeader(headAsUtf8(head), isHeader) !== undefined;

/** Finds the table in UTF-8 text. `firstRow` is given for text that stands for typed rows, and numbers them. */
export function delimitedTable(text: Buffer, isHeader: HeaderTest, firstRow?: number): Table | undefined {
  const place = findHeader(text, isHeader);
  if (!place) return undefined;
  const { offset, line, delimiter, above, strayLine } = place;
  if (strayLine !== undefined) {
    throw new GridlakeError(`this looks like a row of data, but the header only comes on line ${line}`, {
      line: strayLine,
      fix: 'move the header above the rows',
    });
  }
  const cursor = new Cursor(
    text.subarray(offset),
    delimiter,
    line - 1 + (firstRow ?? 1),
    firstRow === undefined,
  );
  cursor.next();
  return { header: cursor.texts(), above, cursor, pointImplied: delimiter === COMMA, notices: [] };
}
