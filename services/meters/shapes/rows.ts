import { Dictionary, resized } from '../../base/columns/batch.js';
import { GridlakeError } from '../../base/errors.js';
import { counted } from '../../base/words.js';
import type { Cursor } from '../../table/cursor.js';
import { cutInRow } from '../../table/refusals.js';
import { RowTimes } from '../../table/row-times.js';
import { StampReader } from '../../table/stamps.js';
import { TextReader } from '../../table/texts.js';
import type { Table } from '../../table/table.js';
import { rowTest, whereFlags } from '../../table/where.js';
import type { MeterOptions } from '../meter-options.js';
import { topicsOf } from '../words.js';
import { AmountReader } from './amounts.js';
import { BLANK, firstOfMonth, isNumber, kindOfCell } from './cell-kinds.js';
import type { Column } from './columns.js';
import type { Layout } from './layout.js';
import type { TimeColumns } from './time-columns.js';

const textAt = (cursor: Cursor, { cell }: Column): string => cursor.text(cell);

/** Adds what only meters have: months, a column of ends, and dates that hold for the rows below. */
class MeterTimes extends RowTimes {
  readonly isMonth: boolean;
  /** The cell that has a row's whole time, or Infinity where it is put together. */
  private readonly wholeCell: number;
  private dateAbove?: string;

  constructor(private readonly layout: Layout) {
    const { time, date } = layout.first;
    super(time.name, time.sample, date && (() => date.cell), time.kind === 'ordinal');
    this.isMonth = time.sample.some(firstOfMonth);
    this.wholeCell = this.isMonth || date || this.isRange || time.kind === 'clock' ? Infinity : time.cell;
    if (layout.end) this.end = new StampReader(layout.end.time.name);
  }

  /** False for a row that only gives the date of the rows below it. */
  readRow(cursor: Cursor, row: number): boolean {
    const { first, end } = this.layout;
    const { line } = cursor;
    if (this.wholeCell < cursor.width) this.first.read(cursor, this.wholeCell, row);
    else if (this.isMonth) {
      const text = textAt(cursor, first.time);
      this.first.readText(firstOfMonth(text) ?? text, undefined, line, row);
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
      this.readText(text, this.dateAbove, line, row);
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

function checkWidth(cursor: Cursor, header: string[], layout: Layout, { headerRow }: MeterOptions): void {
  const counts = `${counted(cursor.width, 'cell')} where the header has ${header.length}`;
  const { line } = cursor;
  if (!cursor.isBlankFrom(header.length))
    throw new GridlakeError(`the row has ${counts}`, {
      line,
      fix: `put quotes around each value that has the delimiter in it${headerRow ? `, or pass --header-row 0 if line ${headerRow} names no columns` : ''}`,
    });
  if (
    !cursor.lineEnded &&
    layout.amounts.some(({ cell, sample }) => cell >= cursor.width && sample.length > 1)
  )
    throw cutInRow(counts, line);
}

/** The rows so far tell how many the file has, unless other tables follow. */
const roomFor = (rows: number, shareRead: number): number =>
  Math.ceil(Math.min(8 * rows, Math.max(1.5 * rows, (1.05 * rows) / shareRead))) || 1024;

/** Reads the rows under a header, up to the end or to a header of other names, which is returned as `next`. */
export function readRows(
  table: Table,
  layout: Layout,
  isHeader: (names: string[]) => boolean,
  options: MeterOptions,
) {
  const { header, notices } = table;
  const cursor = table.cursor.rest();
  const times = new MeterTimes(layout);
  const amounts = layout.amounts.map(({ name }) => new AmountReader(name));
  const textColumns = [...layout.labels, ...layout.units, ...layout.durations, layout.meter ?? []].flat();
  const texts = textColumns.map(() => new TextReader());
  const [cells, readers] = [
    [...layout.amounts, ...textColumns].map(({ cell }) => cell),
    [...amounts, ...texts],
  ];
  const totals = new Map<number, { isLabelled: boolean }>();
  const where = rowTest(table, options.where);
  const notMatched = `no match for ${whereFlags(options.where)}`;
  // Why each row is left out, or 0.
  const reasons = { codes: new Uint32Array(0), dictionary: new Dictionary() };
  let passed = 0;
  let lines = new Float64Array(0);
  let rows = 0;
  let titles: string[][] = [];
  let next: Table | undefined;
  function resize(length: number): void {
    lines = resized(lines, length);
    reasons.codes = resized(reasons.codes, length);
    for (const reader of [times, ...readers]) reader.resize(length);
  }

  /** Why a row with no time is left out. Undefined for a title, and a reading is refused. */
  function reasonFor(error: GridlakeError): string | undefined {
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
      return undefined;
    }
    const { date, time } = layout.first;
    const when = `${date ? textAt(cursor, date) : ''}${textAt(cursor, time)}`;
    const topics = topicsOf(
      row
        .filter((text) => !isNumber(text))
        .slice(0, 2)
        .join(' '),
    );
    const values = layout.amounts.map((column) => textAt(cursor, column)).filter(isNumber);
    const isOpen =
      BLANK.test(textAt(cursor, time)) ||
      (when !== '' && layout.end && BLANK.test(textAt(cursor, layout.end.time) || '-'));
    if (isOpen && !topics.has('total')) {
      if (!values.some((text) => /[1-9]/.test(text))) return 'no time and no energy';
      throw new GridlakeError(error.reason, {
        ...error.details,
        fix: 'give it its time, or keep only the finished rows with --where COLUMN=VALUE',
      });
    }
    if (!topics.has('total') && /^\d/.test(when)) throw error;
    if (topics.has('statistic') || values.length === 0) {
      titles.push(row);
      if (values.length > 0) return 'a statistic of other rows';
      passed++;
      return undefined;
    }
    if (when !== '' && !topics.has('total')) throw error;
    totals.set(rows, { isLabelled: topics.has('total') });
    return 'a total of other rows';
  }

  const timeCell = layout.first.time.cell;
  const isBlank = (cell: number) => cell >= cursor.width || cursor.starts[cell] === cursor.ends[cell];
  while (!next && cursor.next()) {
    if (rows === lines.length) resize(roomFor(rows, cursor.shareRead));
    if (
      isBlank(timeCell) &&
      layout.amounts.every(({ cell }) => isBlank(cell)) &&
      !layout.first.date &&
      cursor.width === header.length
    ) {
      passed++;
      continue;
    }
    let reason = where && !where(cursor) ? notMatched : undefined;
    try {
      if (!times.readRow(cursor, rows)) continue;
      if (titles.length > 0) titles = [];
    } catch (error) {
      // No header, title or total has a valid time, so readings never pay for these tests.
      if (!(error instanceof GridlakeError)) throw error;
      if (!reason || isHeader(cursor.texts())) reason = reasonFor(error);
      if (!reason) continue;
      times.skip(rows);
    }
    if (reason) reasons.codes[rows] = reasons.dictionary.codeOf(reason);
    else if (cursor.width !== header.length) checkWidth(cursor, header, layout, options);
    for (let at = 0; at < readers.length; at++) {
      if (cells[at]! >= cursor.width) readers[at]!.skip(rows);
      else if (reason && amounts[at]) amounts[at]!.readIfNumber(cursor, cells[at]!, rows);
      else readers[at]!.read(cursor, cells[at]!, rows);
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
    reasons: { codes: reasons.codes, values: reasons.dictionary.values },
    /** The lines with no reading, such as titles. */
    passed,
    next,
  };
}

export type Rows = ReturnType<typeof readRows>;
