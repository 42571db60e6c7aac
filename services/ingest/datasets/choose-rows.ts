import { GridlakeError } from '../../base/errors.js';
import { counted } from '../../base/words.js';
import type { Cursor } from '../../table/cursor.js';
import { LIMITS } from '../../base/limits.js';
import { quoted } from '../../table/refusals.js';
import type { Table } from '../../table/table.js';
import { keepRows } from '../../table/where.js';
import { timeCells } from './column-names.js';
import { isPublishersHeader } from './electricity-header.js';
import { unitIn } from './intensity-units.js';
import { type Asking, OPEN, refusalFor } from './open-points.js';
import type { TableOptions } from './table-options.js';
import { isTime } from '../../table/time-spellings.js';

const ROWS_SAMPLED = 200;

function hasNumber({ bytes, starts, ends, width }: Cursor): boolean {
  for (let cell = 0; cell < width; cell++)
    if (starts[cell]! < ends[cell]! && (bytes[starts[cell]!]! - 48) >>> 0 <= 9) return true;
  return false;
}

/** Words that fill no row. */
function isNote(row: Cursor, width: number): boolean {
  if (hasNumber(row) || !(row.width < width || row.isBlankFrom(1))) return false;
  return /\S \S/.test(row.text(0)) && !isTime(row.text(0));
}

/** A last line with no end may be a row that was cut short, if it starts as the rows do. */
function mayBeCut(row: Cursor, rows: Cursor): boolean {
  if (row.lineEnded) return false;
  const start = row.text(0).slice(0, 3);
  while (rows.next() && rows.line < row.line)
    if (hasNumber(rows) && rows.text(0).startsWith(start)) return true;
  return false;
}

/** Passes over the notes that end a table, such as a disclaimer. */
function notesTest({ header, notices, cursor }: Table): (row: Cursor) => boolean {
  const all = cursor.rest();
  let firstLine = Infinity;
  return (row) => {
    if (row.line >= firstLine) return false;
    if (!isNote(row, header.length) || mayBeCut(row, all.rest())) return true;
    const rest = Object.assign(row.rest(), { keeps: undefined });
    while (rest.next()) if (!isNote(rest, header.length)) return true;
    firstLine = row.line;
    notices.push(`the text from line ${row.line} on was left out as a note: ${quoted(row.text(0))}`);
    return false;
  };
}

/** --where would hide the header of a file that was glued on, and its columns may be in another order. */
function isRepeatedHeader(row: Cursor, header: readonly string[]): boolean {
  const names = hasNumber(row) ? [] : row.texts();
  if (names.join() === header.join()) return true;
  if (names.filter((name) => name !== '' && header.includes(name)).length < 2) return false;
  throw new GridlakeError('a table with other columns starts here, and --where reads only one', {
    line: row.line,
    fix: 'give each a file of its own',
  });
}

/** Makes the cursor pass over all but the rows to read, and says so. Returns the row of units, if there is one. */
export function chooseRows(table: Table, { where = [], headerRow = 0 }: TableOptions): string[] {
  const { cursor, header, notices } = table;
  const above = table.above.filter((cells) => cells.some(Boolean)).length;
  if (headerRow > 1 && above > 0) notices.push(`--header-row left out ${counted(above, 'line')} above it`);
  if (where.length === 0 && isPublishersHeader(header)) return [];

  const first = cursor.rest();
  const hasUnits = first.next() && !first.texts().some((text) => /\d:\d|^\d/.test(text));
  const units = hasUnits && first.texts().some(unitIn) ? first.texts() : [];
  const isNoNote = notesTest(table);
  const isRow = (cursor.keeps = (row: Cursor): boolean =>
    !(units.length > 0 && row.line === first.line) &&
    isNoNote(row) &&
    !(where.length > 0 && isRepeatedHeader(row, header)));
  keepRows(table, where);
  const matches = cursor.keeps;
  if (matches !== isRow) cursor.keeps = (row) => matches(row) && isRow(row);
  return units;
}

/** A title may pass for the header. The real one is the last line before the times begin. */
export function checkNoTitle({ cursor, header }: Table, asking: Asking): void {
  const [time = 0] = timeCells(header, asking.options);
  let above: { names: string[]; line: number } | undefined;
  for (const row = cursor.rest(); row.next() && row.line <= LIMITS.headLines;) {
    const names = row.texts();
    if (!/^\d/.test(names[time] ?? '') && !isTime(names[time] ?? '')) above = { names, line: row.line };
    else if (above) throw refusalFor([OPEN.headerRow(above.line)], { ...asking, ...above }, cursor.line);
    else return;
  }
}

/** The cells of the next rows, which show what the names leave open. */
export function sampleRows(cursor: Cursor): string[][] {
  const rows: string[][] = [];
  for (const rest = cursor.rest(); rows.length < ROWS_SAMPLED && rest.next();)
    if (hasNumber(rest)) rows.push(rest.texts());
  return rows;
}
