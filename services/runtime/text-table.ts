import stringWidth from 'string-width';
import { printable } from './printable.js';
import { groupDigits } from './words.js';

type Cell = string | number | boolean | Date | null | undefined;

// Measuring Unicode is slow, and nearly every cell is ASCII.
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

/** Aligned columns for a terminal. `types` maps each column to its type; doubles show two decimals. */
export function formatTable(
  types: Readonly<Record<string, string>>,
  rows: readonly Record<string, Cell>[],
): string {
  const columns = Object.entries(types).map(([name, type]) => {
    const cells = [printable(name), ...rows.map((row) => cellText(row[name], type))];
    const width = cells.reduce((widest, cell) => Math.max(widest, widthOf(cell)), 0);
    cells.splice(1, 0, '-'.repeat(width));
    const pad = (cell: string): string => ' '.repeat(width - widthOf(cell));
    return cells.map((cell) => (/^(double|int)/.test(type) ? pad(cell) + cell : cell + pad(cell)));
  });
  return columns[0]!
    .map(
      (_, line) =>
        `${columns
          .map((cells) => cells[line])
          .join('  ')
          .trimEnd()}\n`,
    )
    .join('');
}
