import type { TimeZone } from '../base/time-zone.js';
import type { Stamps } from '../table/stamps.js';
import type { Topic } from './vocabulary.js';

/** What three phases of 63 A give. Any site may draw that much, for half a day. */
export const ORDINARY_KW = 44;

/** When a series' values were metered, as the file writes it. */
export interface Timing {
  stamps: Stamps;
  ends?: Stamps;
  /** The end has no date of its own. */
  sharesDate?: boolean;
  /** Each row's milliseconds, where the file states them. */
  lengths?: Float64Array;
  /** The rows are runs or sessions, which keep their seconds and may overlap. */
  isSessions?: boolean;
  /** The interval's number in its day, from 1. `stamps` are then the days. */
  ordinals?: Float64Array;
  /** The stamps are starts that were worked out from such numbers. */
  isNumbered?: boolean;
  /** The side that the column's name, or the format, gives to a lone stamp. */
  side?: 'start' | 'end';
  /** A zone that the file states. */
  zone?: TimeZone;
  /** Refuses a zone that a column or a title of the file contradicts. */
  checkZone?: (zone: TimeZone | undefined) => void;
  lines: Float64Array;
}

/** One quantity of one meter. Every shape of file is turned into these, and the same rules then apply. */
export interface Series extends Timing {
  /** The column's name, and the cells that set these rows apart from others. */
  column: string;
  labels: string[];
  meter?: string;
  /** The column's place in its table, and what a flag calls the series: that column, or the label of its rows. */
  cell?: number;
  word?: string;
  /** The conditions of --where that keep only these rows. */
  where?: string[];
  /** The condition that parts the rows on two lines, if there is one. */
  tellApart?: (lines: number[]) => string | undefined;
  /** The countries that its rows name, each with the condition that keeps them. */
  countries?: () => [code: string, where: string][];
  /** Why it is not used, once that is settled. */
  leftOut?: string;
  topics: Set<Topic>;
  /** The names and cells that may state its unit. */
  unitTexts: string[];
  /** The text of a unit above the header, which counts only where the column states none. */
  unitAbove?: string;
  /** What another column says that a register's counts are to be multiplied by. */
  multiplier?: number;
  /** NaN for a blank. */
  values: Float64Array;
  /** Its rows are bills with ids of their own, so two equal ones need not be one. */
  isBills?: boolean;
  /** So many of the blanks stand for rows of another direction. */
  rowsOfOthers?: number;
  /** Why the values cannot be read. It matters only if the series is used. */
  failure?: Error;
  /** To be shown if the series is used. */
  notices: string[];
}

/** Rows or a column that a file holds and the answer does not. */
export interface LeftOut {
  what: string;
  rows: number;
  /** Undefined for rows with no values. It is in kWh wherever that can be worked out. */
  total?: number;
  unit?: string;
  isRough?: boolean;
  reason: string;
}

/** One table, or one file of a standard format. */
export interface Source {
  file: string;
  line?: number;
  series: Series[];
  /** Each column's name, and its role where that is not an amount. */
  columns: [name: string, role?: string][];
  /** What a flag calls the other columns of numbers, whose names say nothing of energy. */
  unnamed?: string[];
  /** What never became a series. */
  leftOut: LeftOut[];
  notices: string[];
}

export const nameOf = ({ column, labels }: Series): string => [column, ...labels].join(' / ');

export const sumOf = ({ values }: Series): number => values.reduce((sum, value) => sum + (value || 0), 0);
export const countOf = ({ values }: Series): number =>
  values.includes(NaN)
    ? values.reduce((count, value) => count + (Number.isNaN(value) ? 0 : 1), 0)
    : values.length;

export const areInStep = (one: Series, other: Series): boolean =>
  one.lines.length === other.lines.length && one.meter === other.meter;

/** A row's number, whatever its column is called. */
export const countsRows = (values: ArrayLike<number>): boolean =>
  values.length > 2 && Array.from(values).every((value, row) => value === values[0]! + row);

/** A series of a format that gives each start as an instant, and each length. */
export function exactSeries(
  about: Pick<Series, 'column' | 'meter' | 'topics' | 'unitTexts'>,
  rows: readonly { start: number; length: number; value: number; line: number }[],
): Series {
  const column = (field: keyof (typeof rows)[number]) => Float64Array.from(rows, (row) => row[field]);
  const stamps = {
    times: column('start'),
    zoned: new Uint8Array(rows.length).fill(1),
    offsets: new Int16Array(rows.length),
    hasDayEnd: false,
  };
  return {
    ...about,
    labels: [],
    notices: [],
    stamps,
    side: 'start',
    lengths: column('length'),
    values: column('value'),
    lines: column('line'),
  };
}

/** 0, 1, 2 and so on. Spreading `keys()` takes ten times as long. */
export function rowsUpTo(count: number): number[] {
  const rows = new Array<number>(count);
  for (let row = 0; row < count; row++) rows[row] = row;
  return rows;
}

export function pick<Column extends Float64Array | Uint8Array | Int16Array>(
  column: Column,
  rows: ArrayLike<number>,
): Column {
  const picked = column.slice(0, rows.length) as Column;
  for (let at = 0; at < rows.length; at++) picked[at] = column[rows[at]!]!;
  return picked;
}

/** Only the given rows, which are in the file's order. */
export function withRows(series: Series, rows: readonly number[]): Series {
  if (rows.length === series.lines.length) return series;
  const stampsOf = (all: Stamps): Stamps => ({
    ...all,
    times: pick(all.times, rows),
    zoned: pick(all.zoned, rows),
    offsets: pick(all.offsets, rows),
    abbreviations: all.abbreviations && pick(all.abbreviations, rows),
  });
  const { stamps, ends, lengths, ordinals, lines, values } = series;
  return {
    ...series,
    stamps: stampsOf(stamps),
    ends: ends && stampsOf(ends),
    lengths: lengths && pick(lengths, rows),
    ordinals: ordinals && pick(ordinals, rows),
    lines: pick(lines, rows),
    values: pick(values, rows),
  };
}
