import { startsOf } from '../../ingest/datasets/clock.js';
import { refuseOpen } from '../../ingest/datasets/electricity.js';
import { type Layout, placeTimes } from '../../ingest/datasets/layout.js';
import { columnsFound } from '../../ingest/datasets/open-points.js';
import { isMoment } from '../../ingest/datasets/recognise.js';
import { timePlaces } from '../../ingest/datasets/time-places.js';
import type { FileOptions } from '../../ingest/file-options.js';
import { ABBREVIATIONS } from '../../table/abbreviations.js';
import { UnrelatedFile } from '../../table/refusals.js';
import { RowTimes } from '../../table/row-times.js';
import type { Table } from '../../table/table.js';
import { TextReader } from '../../table/texts.js';
import { onUsualSteps } from './extra-rows.js';

const abbreviationOf = (text?: string | null): number =>
  Math.max(0, ABBREVIATIONS.indexOf(text?.toLowerCase() ?? ''));

/** Fuels with no times, such as a list of plants or gridlake's own monthly results, are some other kind of table. */
export function refuseTimeless({ header, cursor }: Table, rows: string[][], options: FileOptions): void {
  if (options.fuel?.length || rows.some((row) => row.some(isMoment))) return;
  if (timePlaces(header, rows, options, cursor.line).times.length > 0) return;
  throw new UnrelatedFile('it has fuels, but no column of times', {
    line: cursor.line,
    fix: `give a table of hours or shorter steps, or name its times with --time-column. ${columnsFound(header)}`,
  });
}

/** Where the names do not settle the column of times, its cells may: it is the only one, or the start of two. */
function byContent({ header, cursor }: Table, rows: string[][], options: FileOptions): FileOptions {
  const { times, dates } = timePlaces(header, rows, options, cursor.line);
  if (options.timeColumn !== undefined || times.length === 1) return options;
  const cells =
    times.length > 0 ? times : [...header.keys()].filter((cell) => isMoment(rows[0]?.[cell] ?? ''));
  const isStartOf = (start: number, end: number): boolean =>
    rows.find((row) => row[start] !== rows[0]![start])?.[start] === rows[0]![end];
  const starts = cells.filter((cell) => cells.every((other) => other === cell || isStartOf(cell, other)));
  if (starts.length !== 1) return options;
  const dateColumn = options.dateColumn ?? (dates?.length === 1 ? dates[0]! + 1 : undefined);
  const stamp = options.stamp ?? (cells.length > 1 ? 'start' : undefined);
  return { ...options, timeColumn: starts[0]! + 1, dateColumn, stamp };
}

/** The readers of a table's times, which are found and placed as those of a table of intensities are. */
export function timesOf(table: Table, rows: string[][], options: FileOptions) {
  const { header, notices, cursor } = table;
  const asking = { names: header, options };
  const layout: Layout = { places: {}, scales: {}, open: [], notices };
  placeTimes(layout, header, rows, byContent(table, rows, options), cursor.line);
  if (layout.open.length > 0) refuseOpen(table, layout, asking);
  const { datetime, date } = layout.places;
  const name = header[datetime!]!;
  const sample = rows.map((row) => row[datetime!] ?? '');
  const reader = new RowTimes(name, sample, date === undefined ? undefined : () => date);
  // Some operators write EST or EDT in a column of its own.
  const clockNames = new TextReader();
  const clock = [...header.keys()].find(
    (cell) => /time.?zone|^tz$/i.test(header[cell]!) && abbreviationOf(rows[0]?.[cell]) > 0,
  );
  return {
    cells: [datetime, date, clock].filter((cell) => cell !== undefined),
    places: { datetime, clock },
    readers: { datetime: reader, clock: clockNames },
    /** The rows that count, and their starts. In a long table, each series has its own turn through a repeated hour. */
    finish(filled: number[], lines: Float64Array, labels: Uint32Array) {
      const { times: written, zoned, abbreviations, hasDayEnd } = reader.first.finish(options);
      const times = onUsualSteps(written, notices);
      const kept = filled.filter((row) => Number.isNaN(times[row]) === Number.isNaN(written[row]));
      const { codes: clocks, values: texts } = clockNames.finish();
      const numbers = (cells: ArrayLike<number>) => Float64Array.from(kept, (row) => cells[row]!);
      const bytes = (cells: ArrayLike<number>) => Uint8Array.from(kept, (row) => cells[row]!);
      const marks = clock === undefined ? abbreviations : clocks.map((code) => abbreviationOf(texts[code]));
      const codes = Uint32Array.from(kept, (row) => labels[row]!);
      const column = {
        name,
        times: numbers(times),
        zoned: bytes(zoned),
        abbreviations: marks && bytes(marks),
        ordinals: reader.ordinals && numbers(reader.ordinals),
        hasDayEnd,
        isRange: reader.isRange,
        lines: numbers(lines),
        zones: { codes, values: Array<string>(codes.reduce((a, b) => Math.max(a, b)) + 1).fill(options.as!) },
      };
      return { kept, starts: startsOf(column, layout, asking, notices) };
    },
  };
}
