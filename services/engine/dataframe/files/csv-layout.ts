import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { GridlakeError, messageOf } from '../../../base/errors.js';
import { utf8Pieces } from '../../../base/text.js';

/** Files of one layout can be read together. */
export interface CsvLayout {
  /** What stands before a quote inside quotes: another quote in most files, and a backslash in Spark's. */
  escape: '"' | '\\';
  /** As written. */
  header: string;
  /** The blank lines above the header. */
  skip: number;
}

interface Fault {
  line?: number;
  reason: string;
  fix: string;
}

const [QUOTE, BACKSLASH, SPACE, LF, CR] = [34, 92, 32, 10, 13];
const QUOTING_FIX = 'put the whole field between quotes, and double each quote inside it';

/** Follows a file's quotes, and counts the fields of each row. */
class Shape {
  fault: Fault | undefined;
  header = '';
  skip = 0;
  private lineEnd: string | undefined;
  private state: 'start' | 'plain' | 'quoted' | 'escaped' | 'closed' = 'start';
  private line = 1;
  private rowLine = 1;
  private previous = 0;
  private fields = 1;
  /** Up to the last that is not blank, since some programs end each row with a separator. */
  private filled = 0;
  private width = 0;

  constructor(
    private readonly separator: number,
    private readonly escape: number,
  ) {}

  read(text: string): void {
    for (let at = 0; at < text.length && !this.fault; at++) {
      const code = text.charCodeAt(at);
      const { previous } = this;
      if (code === CR || (code === LF && previous !== CR)) this.line++;
      if (this.width === 0) this.header += text[at];
      this.previous = code;
      if (code === 0) this.fail('the text is not UTF-8', 'save it as "CSV UTF-8"');
      if (this.state === 'quoted') {
        if (code === QUOTE) this.state = 'closed';
        else if (code === this.escape) this.state = 'escaped';
      } else if (this.state === 'escaped') {
        if (code === QUOTE || code === BACKSLASH) this.state = 'quoted';
        else this.fail('a backslash escapes nothing', QUOTING_FIX);
      } else if (code === this.separator) {
        this.fields++;
        this.state = 'start';
      } else if (code === LF || code === CR) {
        if (code === LF) this.checkLineEnd(previous === CR ? 'CRLF' : 'LF');
        this.endRow();
      } else if (code === SPACE) this.filled ||= 1;
      else if (this.state !== 'plain') this.readFirst(code);
    }
  }

  end(): this {
    if (this.state === 'quoted' || this.state === 'escaped')
      this.fail('a quote is never closed', QUOTING_FIX);
    else this.endRow();
    return this;
  }

  private checkLineEnd(found: string): void {
    if (found === (this.lineEnd ??= found)) return;
    const reason = `this line ends with ${found}, and the first with ${this.lineEnd}`;
    this.fault ??= { line: this.line - 1, reason, fix: 'save the file with one kind of line end' };
  }

  private readFirst(code: number): void {
    if (this.state === 'closed' && (code !== QUOTE || this.escape !== QUOTE))
      this.fail('a field goes on after its closing quote', QUOTING_FIX);
    this.filled = this.fields;
    this.state = code === QUOTE ? 'quoted' : 'plain';
  }

  private endRow(): void {
    const { fields, filled } = this;
    if (fields > 1 || filled > 0) {
      if (this.width === 0) this.skip = this.rowLine - 1;
      const width = (this.width ||= fields);
      if (fields < width || filled > width) {
        this.fail(
          `this row has ${fields} ${fields === 1 ? 'field' : 'fields'}, and the header has ${width}`,
          fields < width
            ? 'give it a separator for each blank field, or remove it'
            : 'put a field that holds the separator between quotes, or give the right sep',
        );
      }
    }
    [this.state, this.fields, this.filled, this.rowLine] = ['start', 1, 0, this.line];
  }

  private fail(reason: string, fix: string): void {
    this.fault ??= { line: this.rowLine, reason, fix };
  }
}

async function shapeOf(path: string, separator: string, escape: string): Promise<Shape> {
  const shape = new Shape(separator.charCodeAt(0), escape.charCodeAt(0));
  const file = createReadStream(path);
  try {
    for await (const piece of utf8Pieces(
      path.endsWith('.gz') ? pipeline(file, createGunzip(), () => {}) : file,
    )) {
      shape.read(piece);
      if (shape.fault) break;
    }
  } catch (error) {
    shape.fault = { reason: `it cannot be read: ${messageOf(error)}`, fix: 'check that the file is whole' };
  }
  return shape.end();
}

/** Refuses a row that has not the header's fields. DuckDB would not name it, and Spark would misread some. */
export async function layoutOf(path: string, shown: string, separator = ','): Promise<CsvLayout> {
  // Only the engines can open these, so each is read alone.
  if (/\.(zst|bz2|deflate|lz4|snappy)$/.test(path)) return { escape: '"', header: path, skip: 0 };
  const isSparks = /part-\d+-[\da-f-]{36}[-.]c\d+\.csv(\.gz)?$/.test(path);
  const faults: Fault[] = [];
  for (const escape of isSparks ? (['\\', '"'] as const) : (['"', '\\'] as const)) {
    const { fault, header, skip } = await shapeOf(path, separator, escape);
    if (!fault) return { escape, header, skip };
    faults.push(fault);
  }
  // The reading that got further is the file's own.
  const { reason, ...details } = faults.reduce((a, b) => ((b.line ?? 0) > (a.line ?? 0) ? b : a));
  throw new GridlakeError(reason, { file: shown, ...details });
}
