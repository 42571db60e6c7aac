import { spreadsheetCell as cell } from '../base/columns/cell-text.js';
import type { Result, Row, Schema } from '../base/columns/schema.js';

export const csvHeader = (columns: Schema): string => `${Object.keys(columns).map(cell).join(',')}\n`;

/** Numbers in full precision, and null as an empty cell. */
export function csvLines(columns: Schema, rows: readonly Row[]): string {
  const names = Object.keys(columns);
  return rows.map((row) => `${names.map((name) => cell(row[name])).join(',')}\n`).join('');
}

export const resultCsv = ({ columns, rows }: Pick<Result, 'columns' | 'rows'>): string =>
  csvHeader(columns) + csvLines(columns, rows);
