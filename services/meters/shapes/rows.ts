import { resized } from '../../columns/batch.js';
import { GridlakeError } from '../../runtime/errors.js';
import { counted } from '../../runtime/words.js';
import type { Cursor } from '../../table/cursor.js';
import { NumberReader } from '../../table/numbers.js';
import { badCell, GET_IT_AGAIN } from '../../table/refusals.js';
import { StampReader } from '../../table/stamps.js';
import { TextReader } from '../../table/texts.js';
import type { Table } from '../../table/table.js';
import type { MeterOptions } from '../meter-options.js';
import { unitIn } from '../units.js';
import { topicsOf } from '../words.js';
import { BLANK, hasTightRanges, isNumber, kindOfCell, splitRange } from './cell-kinds.js';
import type { Column, Layout, TimeColumns } from './columns.js';

const LIMIT = 1e12;

const textAt = (cursor: Cursor, { cell }: Column): string => (cell < cursor.width ? cursor.text(cell) : '');

/** Keeps its first failure, which matters only if the column is used. Cells may repeat the unit, but no other. */
export class AmountReader extends NumberReader {
  failure?: GridlakeError;

  constructor(name: string, options: MeterOptions) {
    const unit = unitIn(name) ?? options.unit;
    super(name, { min: -LIMIT, max: LIMIT, unit: unit && new RegExp(`${unit}$`, 'i') });
  }

  override read(cursor: Cursor, cell: number, row: number): void {
    if (this.failure) return;
    try {
      super.read(cursor, cell, row);
    } catch (error) {
      if (!(error instanceof GridlakeError)) throw error;
      if (BLANK.test(cursor.text(cell))) this.skip(row);
      else this.failure = error;
    }
  }
}

/** Reads the times of a row, however its columns spell them. */
class RowTimes {
  readonly first: StampReader;
  readonly end?: StampReader;
  ordinals?: Float64Array;
  private readonly isRange: boolean;
  private readonly tight: boolean;
  private dateAbove?: string;

  constructor(private readonly layout: Layout) {
    const { time } = layout.first;
    this.first = new StampReader(time.name);
    this.tight = hasTightRanges(time.sample);
    this.isRange = time.sample.some((text) => splitRange(text, this.tight));
    if (layout.end || this.isRange) this.end = new StampReader((layout.end?.time ?? time).name);
    if (time.kind === 'ordinal' && layout.first.date) this.ordinals = new Float64Array(0);
  }

  resize(rows: number): void {
    this.first.resize(rows);
    this.end?.resize(rows);
    this.ordinals &&= resized(this.ordinals, rows);
  }

  /** False for a row that only gives the date of the rows below it. */
  read(cursor: Cursor, row: number): boolean {
    const { first, end } = this.layout;
    const { line } = cursor;
    if (!first.date && !this.isRange && first.time.kind !== 'clock' && first.time.cell < cursor.width) {
      this.first.read(cursor, first.time.cell, row);
    } else {
      const text = textAt(cursor, first.time);
      const date = first.date && textAt(cursor, first.date);
      const hasOnlyDate = first.date ? text === '' : kindOfCell(text) === 'stamp';
      if (
        hasOnlyDate &&
        first.time.kind !== 'stamp' &&
        !this.layout.amounts.some((each) => textAt(cursor, each))
      ) {
        this.dateAbove = date || text;
        return false;
      }
      // A blank date repeats the one above, except in a row of totals.
      if (date === '' && topicsOf(cursor.text(0)).has('total'))
        throw new GridlakeError('the row has no date', { line });
      if (date) this.dateAbove = date;
      const [from, until] = (this.isRange && splitRange(text, this.tight)) || [text];
      if (this.ordinals) {
        if (kindOfCell(text) !== 'ordinal')
          throw badCell(first.time.name, text, 'which is not the number of an interval', line, 'correct it');
        this.ordinals[row] = Number(text);
        this.first.readText(this.dateAbove ?? '', undefined, line, row);
      } else this.first.readText(from, this.dateAbove, line, row);
      if (this.isRange && !end) this.end!.readText(until ?? '', this.dateAbove ?? from, line, row);
    }
    if (end) this.readEnd(cursor, end, row);
    return true;
  }

  private readEnd(cursor: Cursor, { date, time }: TimeColumns, row: number): void {
    if (time.kind !== 'clock' && time.cell < cursor.width) return this.end!.read(cursor, time.cell, row);
    this.end!.readText(
      textAt(cursor, time),
      (date && textAt(cursor, date)) || this.dateAbove,
      cursor.line,
      row,
    );
  }
}

function checkWidth(cursor: Cursor, header: string[], layout: Layout): void {
  const counts = `${counted(cursor.width, 'cell')} where the header has ${header.length}`;
  const { line } = cursor;
  if (!cursor.isBlankFrom(header.length))
    throw new GridlakeError(`the row has ${counts}`, {
      line,
      fix: 'put quotes around each value that has the delimiter in it',
    });
  if (
    !cursor.lineEnded &&
    layout.amounts.some(({ cell, sample }) => cell >= cursor.width && sample.length > 1)
  )
    throw new GridlakeError(`the file ends inside a row, which has ${counts}`, {
      line,
      fix: `it was cut short: ${GET_IT_AGAIN}`,
    });
}

/** Reads the rows under a header, up to the end or to a header of other names, which is returned as `next`. */
export function readRows(
  table: Table,
  layout: Layout,
  isHeader: (names: string[]) => boolean,
  options: MeterOptions,
) {
  const { header, notices } = table;
  const cursor = table.cursor.rest();
  const times = new RowTimes(layout);
  const amounts = layout.amounts.map(({ name }) => new AmountReader(name, options));
  const textColumns = [...layout.labels, ...layout.units, ...layout.durations, layout.meter ?? []].flat();
  const texts = textColumns.map(() => new TextReader());
  const [cells, readers] = [
    [...layout.amounts, ...textColumns].map(({ cell }) => cell),
    [...amounts, ...texts],
  ];
  const totals = new Map<number, { isLabelled: boolean }>();
  let lines = new Float64Array(0);
  let rows = 0;
  let titles: string[][] = [];
  let next: Table | undefined;
  function resize(length: number): void {
    lines = resized(lines, length);
    for (const reader of [times, ...readers]) reader.resize(length);
  }

  /** Whether a row with no time is kept, as a total. Titles are passed over, and a reading is refused. */
  function isTotal(error: unknown): boolean {
    const row = cursor.texts();
    if (isHeader(row)) {
      const isOtherFlow = ['import', 'export'].some(
        (flow) =>
          topicsOf(titles.flat().join(' ')).has(flow as 'import') &&
          !topicsOf(table.above.flat().join(' ')).has(flow as 'import'),
      );
      if (isOtherFlow || row.join() !== header.join())
        next = { ...table, header: row, above: titles, cursor };
      titles = [];
      return false;
    }
    const { date, time } = layout.first;
    const when = `${date ? textAt(cursor, date) : ''}${textAt(cursor, time)}`;
    const topics = topicsOf(
      row
        .filter((text) => !isNumber(text))
        .slice(0, 2)
        .join(' '),
    );
    if (!topics.has('total') && /^\d/.test(when)) throw error;
    if (topics.has('statistic') || !layout.amounts.some((column) => isNumber(textAt(cursor, column)))) {
      titles.push(row);
      return false;
    }
    if (when !== '' && !topics.has('total')) throw error;
    totals.set(rows, { isLabelled: topics.has('total') });
    return true;
  }

  const isBlank = ({ cell }: Column) => cell >= cursor.width || cursor.starts[cell] === cursor.ends[cell];
  while (!next && cursor.next()) {
    if (rows === lines.length) resize(rows * 2 || 1024);
    if (
      isBlank(layout.first.time) &&
      layout.amounts.every(isBlank) &&
      !layout.first.date &&
      cursor.width === header.length
    )
      continue;
    try {
      if (!times.read(cursor, rows)) continue;
      if (titles.length > 0) titles = [];
    } catch (error) {
      // No header, title or total has a valid time, so readings never pay for these tests.
      if (!(error instanceof GridlakeError)) throw error;
      if (!isTotal(error)) continue;
    }
    if (cursor.width !== header.length) checkWidth(cursor, header, layout);
    for (let at = 0; at < readers.length; at++) {
      if (cells[at]! < cursor.width) readers[at]!.read(cursor, cells[at]!, rows);
      else readers[at]!.skip(rows);
    }
    lines[rows++] = cursor.line;
    if (!cursor.lineEnded && layout.amounts.some(({ cell }) => cell === cursor.width - 1))
      notices.push(`line ${cursor.line} ends in a number with no line end after it: check that it is whole`);
  }
  resize(rows);
  return {
    times,
    amounts,
    texts: new Map(textColumns.map((column, at) => [column, texts[at]!.finish()])),
    lines,
    totals,
    next,
  };
}

export type Rows = ReturnType<typeof readRows>;
