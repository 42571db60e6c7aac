import { GridlakeError } from '../../base/errors.js';
import { Cursor } from '../../table/cursor.js';
import { GET_IT_AGAIN, quoted } from '../../table/refusals.js';
import type { Table } from '../../table/table.js';
import { rowsAsCsv } from '../../table/typed-rows.js';
import type { LeftOut } from '../series.js';
import { unitIn } from '../units.js';
import { hasAny, topicsOf } from '../words.js';
import { isNumber, kindOfCell } from './cell-kinds.js';

const FEWEST_TIMES = 4;
const FEWEST_NUMBERED = 23;

/** The time or number in a name such as "00:30 (kWh)", "H01" or "Hour ending 01:00". */
function labelIn(name: string): string | undefined {
  if (kindOfCell(name) === 'stamp') return name;
  const label = name.replace(/^[\p{L}_ #]+|[ _]*[([]?[km]?wh?[)\]]?$|(?<=^\d+) ?(?![ap]m)\p{L}+$/giu, '');
  return ['clock', 'ordinal'].includes(kindOfCell(label) ?? '') ? label : undefined;
}

/** Whether a header has a column for each interval. */
export function isWide(names: string[]): boolean {
  if (names.length <= FEWEST_TIMES || kindOfCell(names[0]!)) return false;
  const labels = names.flatMap((name) => labelIn(name) ?? []);
  const kind = kindOfCell(labels[0] ?? '');
  if (
    kind !== 'ordinal' &&
    new Set(labels.filter((label) => kindOfCell(label) === kind)).size >=
      Math.max(FEWEST_TIMES, names.length / 4)
  )
    return !names.some((name) => /^\d+[.,]\d+$/.test(name));
  return (
    labels.length >= FEWEST_NUMBERED && labels.every((label, at) => Number(label) === Number(labels[0]) + at)
  );
}

/** Walks rows that were made from a file's, and reports the lines that they came from. */
class MadeRows extends Cursor {
  constructor(
    bytes: Buffer,
    private readonly origins: number[],
    private row = 0,
  ) {
    super(bytes, ','.charCodeAt(0));
  }

  override next(): boolean {
    const found = super.next();
    this.line = this.origins[this.row++] ?? this.line;
    return found;
  }

  override rest(): Cursor {
    return new MadeRows(super.rest().bytes, this.origins, this.row);
  }
}

/** The same table with a row for each interval. Its totals go to `leftOut`. */
export function asLong(table: Table, leftOut: LeftOut[]): Table {
  const { header, cursor } = table;
  const labels = header.map(labelIn);
  const cells = labels.flatMap((label, cell) => (label === undefined ? [] : [cell]));
  const [first, last] = [cells[0]!, cells.at(-1)!];
  if (/^0?0:00(:00)?$|^12:00 ?am$/i.test(labels[last]!)) labels[last] = '24:00';
  const kept = header.flatMap((name, cell) => {
    const topics = topicsOf(name);
    const isSummary = hasAny(topics, 'total', 'statistic', 'notEnergy');
    return !isSummary && (cell < first || (cell > last && hasAny(topics, 'unit', 'label', 'meter')))
      ? [cell]
      : [];
  });
  const named = topicsOf(header[first]!.replace(/\d/g, ' '));
  const side = named.has('end') ? ' end' : named.has('start') ? ' start' : '';
  const names = [
    // A lone column before the times of day is their date, whatever it is called.
    ...kept.map(
      (cell) =>
        (first > 1 || cell > 0 || kindOfCell(labels[first]!) === 'stamp' ? header[cell] : '') || 'Date',
    ),
    `Time${side}`,
    `Value ${unitIn(header[first]!) ?? ''}`.trim(),
  ];
  const origins = [cursor.line];
  const summaries = [...header.keys()].filter(
    (cell) => labels[cell] === undefined && hasAny(topicsOf(header[cell]!), 'total', 'statistic'),
  );
  function leaveOut(name: string, texts: (string | undefined)[]): void {
    const what = quoted(name);
    if (!leftOut.some((entry) => entry.what === what))
      leftOut.push({ what, rows: 0, total: 0, reason: 'it sums up other cells' });
    const entry = leftOut.find((each) => each.what === what)!;
    entry.rows++;
    for (const text of texts)
      if (text && isNumber(text))
        entry.total! += parseFloat(text.replace(/[.,' ](?=.*[.,])/g, '').replace(',', '.')) || 0;
  }
  function* rows(): Generator<string[]> {
    yield names;
    while (cursor.next()) {
      const row = cursor.texts();
      if (row.join() === header.join() || cursor.isBlankFrom(1)) continue;
      if (topicsOf(row[0]!).has('total') && !/[._]/.test(row[0]!)) {
        leaveOut(
          row[0]!,
          cells.map((cell) => row[cell]),
        );
        continue;
      }
      for (const cell of summaries) leaveOut(header[cell]!, [row[cell]]);
      if (!cursor.isBlankFrom(header.length) || (!cursor.lineEnded && row.length < cells.length * 0.9))
        throw new GridlakeError(`the row has ${row.length} cells where the header has ${header.length}`, {
          line: cursor.line,
          fix: `correct the row, or ${GET_IT_AGAIN}`,
        });
      for (const cell of cells) {
        origins.push(cursor.line);
        yield [...kept.map((each) => row[each] ?? ''), labels[cell]!, row[cell] ?? ''];
      }
    }
  }
  const long = new MadeRows(rowsAsCsv(rows()), origins);
  long.next();
  return { ...table, header: names, cursor: long };
}
