import { resized } from '../base/columns/batch.js';
import { GridlakeError } from '../base/errors.js';
import { byteSize } from '../base/words.js';
import { LIMITS } from '../base/limits.js';
import { GET_IT_AGAIN } from './refusals.js';

const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const END_OF_FILE_MARK = 26;

/**
 * Walks delimited UTF-8 text row by row. It only notes where the cells are, so a reader can take a number
 * straight from the bytes: making a string of every cell would be most of an ingest.
 */
export class Cursor {
  /** The line that the row starts on. */
  line = 0;
  width = 0;
  /** False for a last row with no line end, which may have been cut short. */
  lineEnded = true;
  starts = new Uint32Array(64);
  ends = new Uint32Array(64);
  /** Rows that fail this are passed over. */
  keeps?: (row: Cursor) => boolean;
  private at = 0;

  constructor(
    readonly bytes: Buffer,
    private readonly delimiter: number,
    private nextLine = 1,
    /** Off where the text stands for a sheet or a binary table, whose rows are what a user counts. */
    private readonly countsBreaksInCells = true,
  ) {}

  /** A cursor of its own over the rows that are still to come. */
  rest(): Cursor {
    const { bytes, at, delimiter, nextLine, countsBreaksInCells, keeps } = this;
    return Object.assign(new Cursor(bytes.subarray(at), delimiter, nextLine, countsBreaksInCells), { keeps });
  }

  get shareRead(): number {
    return this.at / this.bytes.length;
  }

  /** Moves to the next row that has anything in it. */
  next(): boolean {
    while (this.at < this.bytes.length) {
      this.splitRow();
      if (!this.isBlankFrom(0) && (!this.keeps || this.keeps(this))) return true;
    }
    return false;
  }

  /** Blank for a cell that the row lacks. */
  text(cell: number): string {
    if (cell >= this.width) return '';
    const start = this.starts[cell]!;
    const text = this.bytes.toString('utf8', start, this.ends[cell]);
    return (this.bytes[start - 1] === QUOTE ? text.replaceAll('""', '"') : text).trim();
  }

  texts(): string[] {
    return Array.from({ length: this.width }, (_, cell) => this.text(cell));
  }

  isBlankFrom(first: number): boolean {
    for (let cell = first; cell < this.width; cell++) {
      if (this.starts[cell] === this.ends[cell]) continue;
      const byte = this.bytes[this.starts[cell]!]!;
      if (byte > SPACE && byte < 128) return false;
      if (byte !== END_OF_FILE_MARK && this.text(cell) !== '') return false;
    }
    return true;
  }

  private splitRow(): void {
    const { bytes, delimiter } = this;
    const limit = Math.min(bytes.length, this.at + LIMITS.lineBytes);
    let at = this.at;
    let width = 0;
    this.line = this.nextLine++;
    for (; ; at++) {
      if (width === this.starts.length) {
        this.starts = resized(this.starts, width * 2);
        this.ends = resized(this.ends, width * 2);
      }
      this.starts[width] = at;
      while (at < limit && bytes[at] === SPACE) at++;
      if (at < limit && bytes[at] === QUOTE) at = this.passQuoted(at + 1, limit, width);
      else {
        for (; at < limit; at++) {
          const byte = bytes[at]!;
          if (byte === delimiter || (byte <= CR && (byte === LF || byte === CR))) break;
        }
        this.ends[width] = at;
      }
      width++;
      if (at >= limit || bytes[at] !== delimiter) break;
    }
    if (at >= limit && limit < bytes.length) throw this.tooLong();
    this.width = width;
    this.lineEnded = at < limit;
    this.at = at + (this.lineEnded && bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
  }

  /** Returns where the delimiter or line end after the cell is. */
  private passQuoted(start: number, limit: number, cell: number): number {
    const { bytes, line } = this;
    let at = start;
    for (; at < limit; at++) {
      const byte = bytes[at];
      if (byte === QUOTE && bytes[++at] !== QUOTE) {
        this.starts[cell] = start;
        this.ends[cell] = at - 1;
        while (at < limit && bytes[at] === SPACE) at++;
        if (at >= limit || bytes[at] === this.delimiter || bytes[at] === LF || bytes[at] === CR) return at;
        throw new GridlakeError('text follows the closing quote of a cell', {
          line,
          fix: 'close the quote that is open, and write a quote inside a cell as two',
        });
      }
      if (this.countsBreaksInCells && (byte === LF || (byte === CR && bytes[at + 1] !== LF))) this.nextLine++;
    }
    if (limit < bytes.length) throw this.tooLong();
    throw new GridlakeError('the file ends inside a quoted cell', {
      line,
      fix: `close the quote or, if the file was cut short, ${GET_IT_AGAIN}`,
    });
  }

  private tooLong(): GridlakeError {
    return new GridlakeError(`the row is longer than the limit of ${byteSize(LIMITS.lineBytes)}`, {
      line: this.line,
      fix: 'look for a quote that is never closed, or for missing line ends',
    });
  }
}
