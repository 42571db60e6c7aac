import { Dictionary, resized, type TextColumn } from '../base/columns/batch.js';
import type { Cursor } from './cursor.js';
import type { ColumnReader } from './table.js';

/** Checks or respells a text, and throws if it is not allowed. It is asked once for each distinct text. */
export type Spelling = (text: string, line: number) => string;

/** Reads trimmed text. A blank is null. */
export class TextReader implements ColumnReader {
  private codes = new Uint32Array(0);
  private readonly dictionary = new Dictionary();
  private readonly known = new Map<string, number>();
  private lastStart = 0;
  private lastLength = -1;
  private lastCode = 0;

  constructor(private readonly spell: Spelling = (text) => text) {}

  resize(rows: number): void {
    this.codes = resized(this.codes, rows);
  }

  read(cursor: Cursor, cell: number, row: number): void {
    const { bytes } = cursor;
    const start = cursor.starts[cell]!;
    const length = cursor.ends[cell]! - start;
    let same = length === this.lastLength;
    for (let at = 0, last = this.lastStart; same && at < length; at++)
      same = bytes[start + at] === bytes[last + at];
    if (!same) {
      this.lastCode = this.codeOf(length === 0 ? '' : cursor.text(cell), cursor.line);
      this.lastStart = start;
      this.lastLength = length;
    }
    this.codes[row] = this.lastCode;
  }

  skip(row: number): void {
    this.codes[row] = 0;
  }

  finish(): TextColumn {
    return { codes: this.codes, values: this.dictionary.values };
  }

  private codeOf(text: string, line: number): number {
    let code = this.known.get(text);
    if (code === undefined) {
      // macOS stores an accent apart from its letter, and fixed-width exports pad with NULs.
      const plain = /[^ -~]/.test(text) ? text.normalize().replaceAll('\0', '').trim() : text;
      this.known.set(text, (code = this.dictionary.codeOf(this.spell(plain, line) || null)));
    }
    return code;
  }
}
