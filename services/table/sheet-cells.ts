// A cell becomes what the user sees in it, which is then checked like the same cell of a CSV file.
import { DAY_MS } from '../base/durations.js';
import type { Cell } from './typed-rows.js';

export type NumberStyle = 'date' | 'percent' | 'plain';

/** What the cells of a workbook refer to. */
export interface Shared {
  texts: string[];
  styles: NumberStyle[];
  countsFrom1904: boolean;
}

export interface StoredCell {
  type: string;
  style: number;
  value: string;
  hasFormula: boolean;
}

/** The built-in formats of dates and times, with those of East Asia and Thailand (ECMA-376, 18.8.30). */
const DATE_FORMATS = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
] as const;
const PERCENT_FORMATS = [9, 10];

export function numberStyle(format: number, code = ''): NumberStyle {
  // What is quoted, escaped or in brackets is only a label, a colour or a locale.
  const signs = code.replace(/"[^"]*"|[\\_*].|\[[^\]]*\]|(?<=s)[.,]0+|general/gi, '');
  if (PERCENT_FORMATS.includes(format) || signs.includes('%')) return 'percent';
  if (DATE_FORMATS.some(([first, last]) => format >= first && format <= last)) return 'date';
  return /[dmyhs]/i.test(signs) && !/[#0?]/.test(signs.split(';')[0]!) ? 'date' : 'plain';
}

/** A sheet's date has no time zone, and is a hair off the second that was typed. */
function wallClock(time: number): string {
  const rounded = new Date(Math.round(time / 1000) * 1000);
  return Number.isNaN(rounded.getTime()) ? 'invalid date' : rounded.toISOString().slice(0, 19);
}

const unescaped = (text: string): string =>
  text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16))).trim();

export function shownCell({ type, style, value, hasFormula }: StoredCell, shared: Shared): Cell {
  if (type === 'e') return value || '#ERROR';
  if (value === '') return type === 'n' && hasFormula ? 'a formula with no saved result' : '';
  if (type === 's') return unescaped(shared.texts[Number(value)] ?? 'a text that the workbook lacks');
  if (type === 'b') return value === '1' || value === 'true';
  if (type === 'd') return wallClock(Date.parse(value.replace(/(T[\d:.]+)$/, '$1Z')));
  const number = Number(value);
  if (type !== 'n' || Number.isNaN(number)) return unescaped(value);
  if (shared.styles[style] === 'percent') return `${Number((number * 100).toPrecision(15))}%`;
  if (shared.styles[style] !== 'date') return number;
  return wallClock((shared.countsFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30)) + number * DAY_MS);
}
