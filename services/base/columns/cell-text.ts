import type { Value } from './schema.js';

export const quoteCsv = (text: string): string =>
  /^$|^\s|\s$|[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;

export const isoTime = (epochMs: number): string => new Date(epochMs).toISOString().replace('.000Z', 'Z');

// A spreadsheet runs a cell that starts with one of these, quoted or not. An apostrophe makes it text.
const FORMULA_START = /^\s*[=+\-@]|^[\t\r]/;

export function spreadsheetCell(value: Value | undefined): string {
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (typeof value !== 'string') return value ? isoTime(value.getTime()) : '';
  const text = FORMULA_START.test(value) ? `'${value}` : value;
  // Quoted for the spreadsheets that split on these, where what follows would start a cell.
  return /[;\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : quoteCsv(text);
}
