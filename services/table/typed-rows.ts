import { isoTime, quoteCsv } from '../columns/cell-text.js';
import { LIMITS } from './limits.js';
import { tooLarge } from './refusals.js';

export type Cell = string | number | boolean | Date | null | undefined;

const CHUNK_CHARACTERS = 1 << 16;

function cellText(cell: Cell): string {
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? 'invalid date' : isoTime(cell.getTime());
  return typeof cell === 'string' ? quoteCsv(cell) : String(cell ?? '');
}

/** Typed rows become CSV text, so that every format is checked by the same reader. No digit is lost. */
export function rowsAsCsv(rows: Iterable<readonly Cell[]>): Buffer {
  const chunks: Buffer[] = [];
  let size = 0;
  let text = '';
  for (const row of rows) {
    text += `${row.map(cellText).join(',')}\n`;
    if (text.length < CHUNK_CHARACTERS) continue;
    if ((size += text.length) > LIMITS.fileBytes) throw tooLarge('the unpacked table', LIMITS.fileBytes);
    chunks.push(Buffer.from(text));
    text = '';
  }
  return Buffer.concat([...chunks, Buffer.from(text)]);
}
