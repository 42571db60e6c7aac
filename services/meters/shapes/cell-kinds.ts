import { MINUTE_MS } from '../../runtime/durations.js';
import { readTime } from '../../table/time-spellings.js';

export type CellKind = 'stamp' | 'clock' | 'ordinal';

const CLOCK = /^(1899-12-3[01]T)?\d\d?(:\d\d| ?[ap]m)/i;
const RANGE = /^(.*\d:\d\d.*?)(?: +(?:to|bis|tot|à|a|till?|do|[-–—/]) +|[–—/])((?:.* |.*T)?\d\d?:\d\d.*)$/i;
const CLOCK_RANGE = /^((?:\S+ )?\d\d?:\d\d)-(\d\d?:\d\d)$/;
const MINUTES_IN: Record<string, number> = { s: 1 / 60, m: 1, h: 60, d: 1440 };

export const isNumber = (text: string): boolean =>
  /^[+−-]?[.,]?\d[\d.,'’\s]*(e[+-]?\d+)?\s*([km]?wh?)?$/i.test(text);

/** The two times of "00:00 to 00:15". After a date, "-05:00" is an offset unless `tight` says otherwise. */
export function splitRange(text: string, tight = CLOCK.test(text)): [string, string] | undefined {
  const [, from, until] = RANGE.exec(text) ?? (tight ? CLOCK_RANGE.exec(text) : null) ?? [];
  return from && until ? [from, until] : undefined;
}

/** Whether "2024-03-14 00:00-00:15" is an interval: an offset would not follow the time of day. */
export const hasTightRanges = (cells: string[]): boolean =>
  new Set(cells.map((cell) => CLOCK_RANGE.exec(cell)?.[2])).size > 2 || CLOCK.test(cells[0] ?? '');

export function kindOfCell(text: string): CellKind | undefined {
  if (!/\d/.test(text) || text.length > 80) return undefined;
  if (/^\d{1,3}(\.0)?$/.test(text)) return 'ordinal';
  if (CLOCK.test(text)) return 'clock';
  const { dayFirst, monthFirst } = readTime(splitRange(text, true)?.[0] ?? text);
  return Number.isNaN(dayFirst) && Number.isNaN(monthFirst) ? undefined : 'stamp';
}

/** The milliseconds of "15", "15 min", "PT1H", "00:15" or "900", and NaN for anything else. */
export function lengthIn(text: string): number {
  const [, hours, minutes] = /^0?([01]):(\d\d)(?::00)?$/.exec(text) ?? [];
  if (hours) return (Number(hours) * 60 + Number(minutes)) * MINUTE_MS;
  const [, count, unit] = /^(?:PT?)?(\d+) ?(?:([smhd])[a-z]*)?$/i.exec(text) ?? [];
  // A bare 1 may be a minute or an hour.
  if (!unit && Number(count) < 5) return NaN;
  const implied = [300, 600, 900, 1800, 3600].includes(Number(count)) ? 's' : 'm';
  return Math.round(Number(count) * MINUTES_IN[unit?.toLowerCase() ?? implied]! * MINUTE_MS);
}

/** What meters and loggers write for "no value". */
export const BLANK = /^(\?|[-–—]+|n\/?a|nan|null|none|unknown|unavailable)$/i;
