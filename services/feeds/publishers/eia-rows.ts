import { createReadStream } from 'node:fs';
import { HOUR_MS } from '../../base/durations.js';
import { changedShape, excerpt, feedError } from './answers.js';
import { type Columns, columnsOf } from './eia-columns.js';

/** One authority's hour, in megawatts, with NaN for a blank. */
export interface BalanceRow {
  authority: string;
  start: number;
  demand: number;
  total: number;
  fuels: { name: string; value: number }[];
  isImputed: boolean;
}

const LONGEST_LINE = 1 << 16;

// Only numbers have commas within quotes, as in "1,060".
const cellsOf = (line: string): string[] =>
  line.replace(/"([^"]*)"/g, (_, cell: string) => cell.replaceAll(',', '')).split(',');

/** Of the hour that ends at "11/25/2026 12:00:00 AM". */
function startOf(end: string): number {
  const [, month, day, year, hour, half] =
    /^(\d\d?)\/(\d\d?)\/(\d{4}) (0?[1-9]|1[0-2]):00:00 ([AP])M$/.exec(end) ?? [];
  const time = new Date(
    Date.UTC(Number(year), Number(month) - 1, Number(day), (Number(hour) % 12) + (half === 'P' ? 12 : 0)),
  );
  return time.getUTCMonth() === Number(month) - 1 ? time.getTime() - HOUR_MS : NaN;
}

function rowOf(url: string, line: number, cells: string[], columns: Columns): BalanceRow {
  const numberAt = (column: number) => {
    const cell = cells[column]!.trim();
    if (cell === '') return NaN;
    if (!Number.isFinite(Number(cell))) throw changedShape(url, `"${excerpt(cell)}" is not a number`, line);
    return Number(cell);
  };
  const start = startOf(cells[columns.end]!);
  if (Number.isNaN(start))
    throw changedShape(url, `"${excerpt(cells[columns.end]!)}" is not the end of an hour`, line);
  if (!/^[A-Z\d]{1,12}$/.test(cells[0]!))
    throw changedShape(url, `"${excerpt(cells[0]!)}" is not an authority's code`, line);
  return {
    authority: cells[0]!,
    start,
    demand: numberAt(columns.demand),
    total: numberAt(columns.total),
    fuels: columns.fuels.map(({ name, value }) => ({ name, value: numberAt(value) })),
    isImputed: columns.fuels.some(({ imputed }) => Boolean(cells[imputed])),
  };
}

async function* linesOf(url: string, path: string): AsyncGenerator<string[]> {
  let rest = '';
  for await (const chunk of createReadStream(path, 'utf8')) {
    const lines = (rest + (chunk as string)).split('\n');
    rest = lines.pop()!;
    if (rest.length > LONGEST_LINE) throw changedShape(url, 'it is not a table');
    yield lines;
  }
  yield [rest];
}

/**
 * Streams a six-month file. With `only`, the rows of other authorities are not even split, which is why this does not
 * use the tokenizer in `table`.
 */
export async function readBalance(
  { url, path }: { url: string; path: string },
  only: string | undefined,
  take: (row: BalanceRow) => void,
): Promise<void> {
  let columns: Columns | undefined;
  let number = 0;
  let last = { text: '', number: 1 };
  const checkedCells = (text: string, line: number) => {
    const cells = cellsOf(text);
    if (cells.length === columns?.count) return cells;
    throw feedError(
      url,
      `the file is cut short or damaged: a row has ${cells.length} of ${columns?.count} cells`,
      line,
    );
  };
  for await (const lines of linesOf(url, path)) {
    for (const line of lines) {
      number++;
      // This also drops a byte order mark.
      const text = line.trim();
      if (text === '') continue;
      if (!columns) {
        columns = columnsOf(url, cellsOf(text));
        continue;
      }
      last = { text, number };
      if (only && !text.startsWith(`${only},`) && !text.startsWith(`"${only}",`)) continue;
      take(rowOf(url, number, checkedCells(text, number), columns));
    }
  }
  if (last.text === '') throw feedError(url, 'the file is cut short: it has no rows');
  checkedCells(last.text, last.number);
}
