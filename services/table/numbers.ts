import { choicesOf } from '../base/offers.js';
import { resized } from '../base/columns/batch.js';
import { GridlakeError } from '../base/errors.js';
import { counted, groupDigits } from '../base/words.js';
import type { Cursor } from './cursor.js';
import { badCell, quoted } from './refusals.js';
import type { ReadingOptions } from './options.js';
import type { ColumnReader, Table } from './table.js';

export interface NumberRule {
  min: number;
  max: number;
  /** The column's unit, which people sometimes type after each number. */
  unit?: RegExp;
  /** No result needs the column, so an impossible value becomes blank and does not cost the file. */
  dispensable?: boolean;
}

/** What programs write for "no value". */
export const MISSING = /^(nan|na|#?n\/a|n\/e|null|none|\\n|[-–—])$/i;

const POINT = 1;
const COMMA = 2;
const ZERO = 48;
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const PLAIN = /^[+-]?(?:\d+(?:([.,])\d*)?|([.,])\d+)(?:e[+-]?\d+)?$/i;
const GROUPED = /^([+-]?[1-9]\d{0,2}([.,'’ ])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?$/;
const EITHER = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

const markOf = (character: string): number => (character === '.' ? POINT : COMMA);

/** Reads numbers with a decimal point or comma. `1,234` could be either, and waits for `finishNumbers`. */
export class NumberReader implements ColumnReader {
  values = new Float64Array(0);
  /** The decimal marks that cells have shown beyond doubt, as bits. */
  marks = 0;
  /** The mark of each row that is in doubt, or 0. Such a row holds the decimal reading for now. */
  doubts = new Uint8Array(0);
  /** Some cell has the rule's unit after its number. */
  hasUnit = false;
  missing?: { text: string; line: number; cells: number };
  impossible?: { text: string; line: number; cells: number };

  constructor(
    readonly name: string,
    readonly rule: NumberRule,
  ) {}

  resize(rows: number): void {
    this.values = resized(this.values, rows);
    this.doubts = resized(this.doubts, rows);
  }

  read(cursor: Cursor, cell: number, row: number): void {
    const { bytes } = cursor;
    const start = cursor.starts[cell]!;
    const end = cursor.ends[cell]!;
    if (start === end) return this.skip(row);
    let digits = 0;
    let markAt = -1;
    let at = start;
    for (; at < end; at++) {
      const byte = bytes[at]!;
      if (byte >= ZERO && byte <= ZERO + 9) digits = digits * 10 + (byte - ZERO);
      else if ((byte === 46 || byte === 44) && markAt < 0 && at > start) markAt = at;
      else break;
    }
    const decimals = markAt < 0 ? 0 : end - markAt - 1;
    if (at < end || end - start > 15) {
      this.values[row] = this.parse(cursor.text(cell), cursor.line, row);
      return;
    }
    if (markAt >= 0) {
      const mark = bytes[markAt] === 46 ? POINT : COMMA;
      if (decimals === 3 && markAt - start <= 3 && bytes[start] !== ZERO) this.doubts[row] = mark;
      else this.marks |= mark;
    }
    // Both are exact, so the quotient is the double that Number() gives.
    this.values[row] = digits / POWERS_OF_TEN[decimals]!;
  }

  skip(row: number): void {
    this.values[row] = NaN;
  }

  /** Notes a value that is left out, and gives the blank that stands for it. */
  discard(text: string, line: number): number {
    (this.impossible ??= { text, line, cells: 0 }).cells++;
    return NaN;
  }

  private parse(cell: string, line: number, row: number): number {
    let text = /[^ -~]/.test(cell) ? cell.normalize('NFKC').replace('−', '-') : cell;
    if (text === '') return NaN;
    if (MISSING.test(text)) {
      (this.missing ??= { text, line, cells: 0 }).cells++;
      return NaN;
    }
    if (this.rule.unit?.test(text)) {
      this.hasUnit = true;
      text = text.replace(this.rule.unit, '').trimEnd();
    }
    const plain = PLAIN.exec(text);
    if (plain) {
      const mark = plain[1] ?? plain[2];
      if (mark && EITHER.test(text)) this.doubts[row] = markOf(mark);
      else if (mark) this.marks |= markOf(mark);
      // Adding 0 turns -0 into 0.
      return Number(text.replace(',', '.')) + 0;
    }
    const [, whole, separator, mark, decimals] = GROUPED.exec(text) ?? [];
    if (!whole && this.rule.dispensable) return this.discard(cell, line);
    if (!whole)
      throw badCell(this.name, cell, 'which is not a number', line, 'correct the value, or leave it blank');
    if (mark) this.marks |= markOf(mark);
    else if (separator === '.' || separator === ',') this.marks |= markOf(separator) ^ (POINT | COMMA);
    return Number(`${whole.replaceAll(separator!, '')}.${decimals ?? 0}`);
  }
}

function settleDoubt(
  reader: NumberReader,
  mark: number,
  shown: number,
  lines: Float64Array,
  options: ReadingOptions,
): void {
  const { doubts, values } = reader;
  const first = doubts.indexOf(mark);
  if (first < 0) return;
  const decimal =
    shown === POINT || shown === COMMA
      ? shown
      : options.decimal && (options.decimal === 'point' ? POINT : COMMA);
  if (!decimal) {
    const value = values[first]!;
    const text = value.toFixed(3).replace('.', mark === POINT ? '.' : ',');
    const problem = `which is ambiguous: it may be ${value} or ${Math.round(value * 1000)}`;
    const choices = choicesOf('decimal', { point: 'with a decimal point', comma: 'with a decimal comma' });
    throw badCell(
      reader.name,
      text,
      problem,
      lines[first]!,
      'pass --decimal point or --decimal comma',
      choices,
    );
  }
  if (decimal === mark) return;
  for (let row = first; row < doubts.length; row++)
    if (doubts[row] === mark) values[row] = Math.round(values[row]! * 1000);
}

function checkRange(reader: NumberReader, lines: Float64Array): void {
  const { name, values } = reader;
  const { min, max, dispensable } = reader.rule;
  for (let row = 0; row < values.length; row++) {
    const value = values[row]!;
    if (!(value < min || value > max)) continue;
    if (dispensable) {
      values[row] = reader.discard(String(value), lines[row]!);
      continue;
    }
    throw new GridlakeError(
      `column ${quoted(name)} has ${value}, which is impossible: it must be from ${groupDigits(min)} to ${groupDigits(max)}`,
      { line: lines[row], fix: 'correct the value, or leave it blank' },
    );
  }
}

/** Settles doubtful numbers by what all of a table's number columns show, and then checks their ranges. */
export function finishNumbers(
  readers: readonly NumberReader[],
  table: Table,
  lines: Float64Array,
  options: ReadingOptions,
): void {
  const shown = readers.reduce((marks, reader) => marks | reader.marks, 0);
  for (const reader of readers) {
    settleDoubt(reader, POINT, shown | (table.pointImplied ? POINT : 0), lines, options);
    settleDoubt(reader, COMMA, shown, lines, options);
    checkRange(reader, lines);
    if (!reader.impossible) continue;
    const { cells, text, line } = reader.impossible;
    table.notices.push(
      `${counted(cells, 'cell')} of column ${quoted(reader.name)} left blank as impossible, such as ${quoted(text)} on line ${line}`,
    );
  }
  const missing = readers.flatMap((reader) => reader.missing ?? []);
  if (missing[0]) {
    const cells = counted(
      missing.reduce((sum, { cells }) => sum + cells, 0),
      'cell',
    );
    table.notices.push(
      `${cells} such as ${quoted(missing[0].text)} on line ${missing[0].line} read as blank`,
    );
  }
}
