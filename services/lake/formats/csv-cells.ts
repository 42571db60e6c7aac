import type { Column } from '../../base/columns/batch.js';
import { isoTime, quoteCsv } from '../../base/columns/cell-text.js';
import type { BaseType } from '../../base/columns/schema.js';
import { DAY_MS } from '../../base/durations.js';
import { booleanCodes, type Cell, type CellWriter, codedCell, copy } from './cells.js';

const ZERO = 48;
const POINT = 46;

function writeNumber(value: number, out: Buffer, offset: number): number {
  if (Number.isNaN(value)) return offset;
  const hundredths = Math.round(value * 100);
  if (value < 0 || value >= 1e7 || hundredths / 100 !== value)
    return offset + out.write(String(value), offset);
  // Published figures have two decimals, and these digits are the same as String() gives.
  const whole = (hundredths / 100) | 0;
  const cents = (hundredths | 0) - whole * 100;
  let end = offset + 1;
  for (let rest = whole; rest >= 10; rest = (rest / 10) | 0) end++;
  for (let at = end, rest = whole; at > offset; rest = (rest / 10) | 0) out[--at] = ZERO + (rest % 10);
  if (cents === 0) return end;
  out[end++] = POINT;
  out[end++] = ZERO + ((cents / 10) | 0);
  if (cents % 10 !== 0) out[end++] = ZERO + (cents % 10);
  return end;
}

/** Every zone has the same days, and spelling one takes as long as writing its hours. */
const dates = new Map<number, Buffer>();
const MOST_DATES = 20_000;

function dateOf(day: number): Buffer {
  if (dates.size > MOST_DATES) dates.clear();
  if (!dates.has(day)) dates.set(day, Buffer.from(isoTime(day * DAY_MS).split('T')[0]!));
  return dates.get(day)!;
}

function timeWriter(times: Float64Array): CellWriter {
  const clocks = new Map<number, Buffer>();
  let day = NaN;
  let date: Buffer = Buffer.alloc(0);
  return {
    mostBytes: 32,
    write(row, out, offset) {
      const time = times[row]!;
      if (Number.isNaN(time)) return offset;
      if (Math.floor(time / DAY_MS) !== day) date = dateOf((day = Math.floor(time / DAY_MS)));
      const sinceMidnight = (time - day * DAY_MS) | 0;
      let clock = clocks.get(sinceMidnight);
      if (!clock) clocks.set(sinceMidnight, (clock = Buffer.from(isoTime(sinceMidnight).slice(10))));
      return copy(clock, out, copy(date, out, offset));
    },
  };
}

const textCell = (texts: string[], codes: Uint32Array): Cell =>
  codedCell(
    texts.map((text) => Buffer.from(text)),
    codes,
  );

export function csvCell(type: BaseType, column: Column): Cell {
  if (!(column instanceof Float64Array)) {
    return textCell(
      column.values.map((text) => (text === null ? '' : quoteCsv(text))),
      column.codes,
    );
  }
  if (type === 'timestamp') return timeWriter(column);
  if (type === 'boolean') return textCell(['', 'false', 'true'], booleanCodes(column));
  return { mostBytes: 32, write: (row, out, offset) => writeNumber(column[row]!, out, offset) };
}
