import { createRequire } from 'node:module';
import type * as StringWidth from 'string-width';
import { printable } from './printable.js';
import { groupDigits } from './words.js';

type Cell = string | number | boolean | Date | null | undefined;

let measurer: typeof StringWidth | undefined;
const stringWidth = (text: string): number =>
  (measurer ??= createRequire(import.meta.url)('string-width') as typeof StringWidth).default(text);

// Measuring Unicode is slow, even to load, and nearly every cell is ASCII.
const widthOf = (text: string): number => (/^[ -~]*$/.test(text) ? text.length : stringWidth(text));

function cellText(value: Cell, type: string): string {
  if (value === null || value === undefined) return '';
  if (value instanceof Date)
    return value
      .toISOString()
      .replace('T', ' ')
      .replace(/(:00)?\.000Z$/, '');
  if (typeof value !== 'number' || !type.startsWith('double')) return printable(String(value));
  return value !== 0 && Math.abs(value) < 0.01 ? value.toPrecision(2) : groupDigits(value.toFixed(2));
}

const PAGE_ROWS = 1024;

/** Signs after some rows, by the row's index, and the line under the table that explains them. */
export interface RowMarks {
  ofRows: readonly (string | undefined)[];
  key: string;
}

/** Aligned columns for a terminal, a page at a time. `types` maps each column to its type; doubles show two decimals. */
export function* tablePages(
  types: Readonly<Record<string, string>>,
  rows: readonly Record<string, Cell>[],
  marks?: RowMarks,
): Generator<string> {
  const columns = Object.entries(types).map(([name, type]) => ({
    name,
    type,
    isNumeric: /^(double|int)/.test(type),
    width: rows.reduce(
      (widest, row) => Math.max(widest, widthOf(cellText(row[name], type))),
      widthOf(printable(name)),
    ),
  }));
  function lineOf(textOf: (column: (typeof columns)[number]) => string, mark = ''): string {
    const cells = columns.map((column) => {
      const cell = textOf(column);
      const padding = ' '.repeat(column.width - widthOf(cell));
      return column.isNumeric ? padding + cell : cell + padding;
    });
    return `${[...cells, mark].join('  ').trimEnd()}\n`;
  }
  yield lineOf(({ name }) => printable(name)) + lineOf(({ width }) => '-'.repeat(width));
  for (let start = 0; start < rows.length; start += PAGE_ROWS)
    yield rows
      .slice(start, start + PAGE_ROWS)
      .map((row, index) =>
        lineOf(({ name, type }) => cellText(row[name], type), marks?.ofRows[start + index]),
      )
      .join('');
  if (marks) yield `\n${marks.key}\n`;
}

export const formatTable = (...table: Parameters<typeof tablePages>): string =>
  [...tablePages(...table)].join('');
