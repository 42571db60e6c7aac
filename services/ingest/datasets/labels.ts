// The columns beside the time and the figures say what a row is of, so none is passed over unread.
import type { TextColumn } from '../../base/columns/batch.js';
import { GridlakeError } from '../../base/errors.js';
import { saysForecast } from './column-names.js';
import type { Asking } from './open-points.js';
import { columnWord } from '../../table/chosen-columns.js';
import type { Cursor } from '../../table/cursor.js';
import { quoted } from '../../table/refusals.js';
import { TextReader } from '../../table/texts.js';

export interface Labels extends TextColumn {
  cell: number;
  name: string;
  /** Its distinct texts, with a blank if a row has none. */
  texts: string[];
}

/** A command with more conditions than these would help nobody. */
const MOST_CONDITIONS = 12;

/** The texts of some columns, for the rows on these lines. */
export function labelsOf(rows: Cursor, lines: Float64Array, header: string[], cells: number[]): Labels[] {
  const readers = cells.map(() => new TextReader());
  for (const reader of readers) reader.resize(lines.length);
  for (let cursor = rows.rest(), row = 0; cursor.next();) {
    if (cursor.line !== lines[row]) continue;
    cells.forEach((cell, at) => cell < cursor.width && readers[at]!.read(cursor, cell, row));
    row++;
  }
  return cells.map((cell, at) => {
    const { codes, values } = readers[at]!.finish();
    const texts = values.slice(codes.includes(0) ? 0 : 1).map((text) => text ?? '');
    return { cell, name: header[cell]!, codes, values, texts };
  });
}

/** Its texts come again, as those of series do, and those that number the rows do not. */
export const recurs = ({ texts, codes }: Labels): boolean => texts.length <= codes.length / 2;

export const hasWords = ({ texts }: Labels): boolean => texts.some((text) => /^\p{L}/u.test(text));

/** A number from 0 for each combination of these codes that a row has. */
export function combined(length: number, columns: readonly Uint32Array[]): Uint32Array {
  return columns.reduce((before, codes) => {
    const found = new Map<number, number>();
    return before.map((code, row) => {
      const pair = code * (length + 1) + codes[row]!;
      if (!found.has(pair)) found.set(pair, found.size);
      return found.get(pair)!;
    });
  }, new Uint32Array(length));
}

/** Whether any two rows have the same key and other codes. */
export function differsWithin(keys: Uint32Array, codes: Uint32Array): boolean {
  const first = new Uint32Array(keys.length + 1);
  return keys.some((key, row) => (first[key] ||= codes[row]! + 1) !== codes[row]! + 1);
}

/** The lake would hold a forecast as a measured figure. */
export function refuseForecasts(
  all: readonly Labels[],
  lines: Float64Array,
  { names, options }: Asking,
): void {
  for (const { cell, name, codes, values, texts } of all) {
    const isFlag = saysForecast(name) && texts.length <= 2;
    const isForecast = (text: string) => saysForecast(text) || (isFlag && /^(true|yes|y|1)$/i.test(text));
    const marks = values.map((text) => isForecast(text ?? ''));
    const row = codes.findIndex((code) => marks[code]!);
    if (row < 0) continue;
    const rest = texts
      .filter((text) => !isForecast(text))
      .map((text) => `${columnWord(names, cell)}=${text}`);
    const where = [options.where ?? [], rest].flat();
    throw new GridlakeError(
      `the row is a forecast, as ${quoted(name)} is ${quoted(values[codes[row]!]!)}, and only actual figures are read`,
      {
        line: lines[row],
        fix: rest.length > 0 ? 'choose the actual rows with --where' : 'give a table of actual figures',
        choices:
          rest.length > 0 && rest.length <= MOST_CONDITIONS
            ? [{ label: 'without the forecasts', options: { where } }]
            : undefined,
      },
    );
  }
}
