import { GridlakeError } from '../../base/errors.js';
import type { Cursor } from '../../table/cursor.js';
import { NumberReader } from '../../table/numbers.js';
import { Seen } from '../../table/seen.js';
import type { Unit } from '../meter-options.js';
import { isPowerUnit, kilosOf, unitCell, unitOfText } from '../units.js';
import { BLANK, MULTIPLES } from './cell-kinds.js';

const LIMIT = 1e15;
/** After so many, the column is text, and no more of it is read. */
const MOST_FAILURES = 1000;
const [SPACE, ZERO, NINE] = Buffer.from(' 09');

const isDigit = (byte: number): boolean => byte >= ZERO! && byte <= NINE!;

/** Reads numbers that may each have a unit after them. It keeps its first failure, which matters only if it is used. */
export class AmountReader extends NumberReader {
  failure?: GridlakeError;
  /** The first unit that a cell had, as it was written. Cells in other units are converted to it. */
  unitText?: string;
  private failures = 0;
  private unit?: Unit;
  private readonly factors = new Seen<number>();
  private readonly scaled: { rows: number[]; factors: number[] } = { rows: [], factors: [] };

  constructor(name: string) {
    super(name, { min: -LIMIT, max: LIMIT });
  }

  override read(cursor: Cursor, cell: number, row: number): void {
    const { bytes, starts, ends } = cursor;
    const start = starts[cell]!;
    const end = ends[cell]!;
    let from = start;
    let until = end;
    while (from < end && bytes[from] === SPACE) from++;
    while (until > from && !isDigit(bytes[until - 1]!)) until--;
    const factor = until > from && until < end ? this.factorOf(bytes, until, end) : NaN;
    // The number alone is read straight from the bytes.
    starts[cell] = from;
    if (factor) ends[cell] = until;
    if (factor && factor !== 1) {
      this.scaled.rows.push(row);
      this.scaled.factors.push(factor);
    }
    try {
      if (this.failures > MOST_FAILURES) this.skip(row);
      else super.read(cursor, cell, row);
    } catch (error) {
      if (!(error instanceof GridlakeError)) throw error;
      this.skip(row);
      if (!BLANK.test(cursor.text(cell)))
        [this.failure, this.failures] = [this.failure ?? error, this.failures + 1];
    }
    starts[cell] = start;
    ends[cell] = end;
  }

  /** For a row that is left out, whose cell may be anything. */
  readIfNumber(cursor: Cursor, cell: number, row: number): void {
    const { failure, failures } = this;
    this.read(cursor, cell, row);
    Object.assign(this, { failure, failures });
  }

  /** Comes after the decimal marks are settled. */
  convert(): void {
    this.scaled.rows.forEach((row, at) => (this.values[row]! *= this.scaled.factors[at]!));
  }

  private factorOf(bytes: Buffer, start: number, end: number): number {
    let factor = this.factors.get(bytes, start, end);
    if (factor !== undefined) return factor;
    const text = bytes.toString('utf8', start, end).trim();
    const unit = unitOfText(text);
    if (unit && !this.unit) [this.unit, this.unitText] = [unit, unitCell(text)];
    factor =
      unit && isPowerUnit(unit) === isPowerUnit(this.unit!)
        ? kilosOf(unit) / kilosOf(this.unit!)
        : (MULTIPLES.get(text) ?? NaN);
    this.factors.set(bytes, start, end, factor);
    return factor;
  }
}
