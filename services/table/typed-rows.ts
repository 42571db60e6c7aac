import { isoTime, quoteCsv } from '../base/columns/cell-text.js';
import { LIMITS } from '../base/limits.js';
import { tooLarge } from './refusals.js';

export type Cell = string | number | bigint | boolean | Date | null | undefined;

const CHUNK_CHARACTERS = 1 << 16;

function cellText(cell: Cell): string {
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? 'invalid date' : isoTime(cell.getTime());
  return typeof cell === 'string' ? quoteCsv(cell) : String(cell ?? '');
}

/** Typed rows become CSV text, so that every format is checked by the same reader. No digit is lost. */
export class CsvText {
  private readonly chunks: Buffer[] = [];
  private size = 0;
  private text = '';

  add(row: readonly Cell[]): this {
    this.text += `${row.map(cellText).join(',')}\n`;
    if (this.text.length < CHUNK_CHARACTERS) return this;
    if ((this.size += this.text.length) > LIMITS.fileBytes)
      throw tooLarge('the unpacked table', LIMITS.fileBytes);
    this.chunks.push(Buffer.from(this.text));
    this.text = '';
    return this;
  }

  bytes(): Buffer {
    return Buffer.concat([...this.chunks, Buffer.from(this.text)]);
  }
}

export function rowsAsCsv(rows: Iterable<readonly Cell[]>): Buffer {
  const csv = new CsvText();
  for (const row of rows) csv.add(row);
  return csv.bytes();
}
