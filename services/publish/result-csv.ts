import { isoTime, quoteCsv } from '../base/columns/cell-text.js';
import type { Result, Row, Schema, Value } from '../base/columns/schema.js';

// A spreadsheet runs a cell that starts with one of these, quoted or not. An apostrophe makes it text.
const FORMULA_START = /^\s*[=+\-@]|^[\t\r]/;

function cell(value: Value | undefined): string {
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (typeof value !== 'string') return value ? isoTime(value.getTime()) : '';
  const text = FORMULA_START.test(value) ? `'${value}` : value;
  // Quoted for the spreadsheets that split on these, where what follows would start a cell.
  return /[;\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : quoteCsv(text);
}

export const csvHeader = (columns: Schema): string => `${Object.keys(columns).map(cell).join(',')}\n`;

/** Numbers in full precision, and null as an empty cell. */
export function csvLines(columns: Schema, rows: readonly Row[]): string {
  const names = Object.keys(columns);
  return rows.map((row) => `${names.map((name) => cell(row[name])).join(',')}\n`).join('');
}

export const resultCsv = ({ columns, rows }: Pick<Result, 'columns' | 'rows'>): string =>
  csvHeader(columns) + csvLines(columns, rows);
