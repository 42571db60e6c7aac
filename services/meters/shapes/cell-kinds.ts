import { MINUTE_MS } from '../../base/durations.js';
import { lengthOf } from '../../table/lengths.js';
import { isOrdinal } from '../../table/row-times.js';
import { isClock, isTime } from '../../table/time-spellings.js';
import { unitOfText } from '../units.js';

export type CellKind = 'stamp' | 'clock' | 'ordinal';

const MONTH =
  /^(?:((?:19|20)\d\d)[-/](\d\d?)|(\d\d?(?=[-/])|(?:0\d|1[0-2])(?=\.20[0-3]))[-/.]((?:19|20)\d\d)|([a-z]{3,9})\.?[- ]((?:19|20)\d\d))$/i;

/** Slurm writes 1.5 million as 1.5M. */
export const MULTIPLES = new Map([
  ['K', 1e3],
  ['M', 1e6],
  ['G', 1e9],
]);

export function isNumber(text: string): boolean {
  const [, after] = /^[+−-]?[.,]?\d[\d.,'’\s]*(?:e[+-]?\d+)?\s*([\p{L} -]*)$/iu.exec(text) ?? [];
  return after !== undefined && (after === '' || MULTIPLES.has(after) || unitOfText(after) !== undefined);
}

/** The first day of "2024-03", "03/2024" or "March 2024", and undefined for any other text. */
export function firstOfMonth(text: string): string | undefined {
  const [isMonth, year, month, monthFirst, yearLast, name, nameYear] = MONTH.exec(text) ?? [];
  return isMonth && (name ? `1 ${name} ${nameYear}` : `${year ?? yearLast}-${month ?? monthFirst}-1`);
}

export function kindOfCell(text: string): CellKind | undefined {
  if (!/\d/.test(text) || text.length > 80) return undefined;
  if (isOrdinal(text)) return 'ordinal';
  if (isClock(text)) return 'clock';
  return isTime(firstOfMonth(text) ?? text) ? 'stamp' : undefined;
}

/** A date that no amount could be taken for, as a spreadsheet's count of days could. */
export const isDated = (text: string): boolean =>
  kindOfCell(text) === 'stamp' && !/^\d{5}([.,]\d+)?$/.test(text);

/** Whether a row gives the units of the names above it. */
export const isUnitRow = (row: string[]): boolean =>
  !row.some((text) => isNumber(text) || isDated(text)) &&
  row.some((text) => unitOfText(text.replace(/^in /, '').replace(/x? ?[\d.,×*]+ ?/, '')));

/** The milliseconds of a meter's interval, where a bare "15" is minutes and "900" seconds. NaN if it is in doubt. */
export function intervalIn(text: string): number {
  if (!/^\d+$/.test(text)) return /^[\d.,]+$/.test(text) ? NaN : lengthOf(text);
  if ([300, 600, 900, 1800, 3600, 86_400].includes(Number(text))) return Number(text) * 1000;
  return [5, 10, 15, 20, 30, 60, 1440].includes(Number(text)) ? Number(text) * MINUTE_MS : NaN;
}

/** What meters and loggers write for "no value". */
export const BLANK =
  /^(\?|[-–—]+|\[?(n\/?a|not supported|unknown error)\]?|nan|null|none|unknown|unavailable|no ct)$/i;
