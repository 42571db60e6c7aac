import { type Batch, type Column, Dictionary, type TextColumn } from './batch.js';
import { groupBy } from '../group-by.js';

export const numbersOf = (batch: Batch, name: string): Float64Array => batch.columns[name] as Float64Array;

/** A column's numbers or text codes, for code that only compares and copies cells. */
export const cellsOf = (column: Column): Float64Array | Uint32Array =>
  column instanceof Float64Array ? column : column.codes;

export const isBlank = (cells: Float64Array | Uint32Array, row: number): boolean =>
  cells instanceof Float64Array ? Number.isNaN(cells[row]) : cells[row] === 0;

/** Whether the bytes are their first `size` over and over, which one native comparison tells. */
export const repeats = (bytes: Buffer, size: number): boolean =>
  bytes.compare(bytes, size, bytes.length, 0, bytes.length - size) === 0;

/** The first row after `start` that has another code, or else `limit`. */
export function endOfText(codes: Uint32Array, start: number, limit: number): number {
  // Nearly always it is one text throughout.
  if (repeats(Buffer.from(codes.buffer, codes.byteOffset + 4 * start, 4 * (limit - start)), 4)) return limit;
  const code = codes[start];
  let end = start + 1;
  while (end < limit && codes[end] === code) end++;
  return end;
}

export const constantText = (text: string, length: number): TextColumn => ({
  codes: new Uint32Array(length).fill(1),
  values: [null, text],
});

export const blankText = (length: number): TextColumn => ({ codes: new Uint32Array(length), values: [null] });

function mapColumns(batch: Batch, length: number, change: (column: Column, name: string) => Column): Batch {
  const columns = Object.entries(batch.columns).map(
    ([name, column]) => [name, change(column, name)] as const,
  );
  return { length, columns: Object.fromEntries(columns) };
}

/** The given rows, in that order. */
export function take(batch: Batch, rows: readonly number[]): Batch {
  return mapColumns(batch, rows.length, (column) => {
    if (column instanceof Float64Array) {
      const numbers = new Float64Array(rows.length);
      for (let index = 0; index < rows.length; index++) numbers[index] = column[rows[index]!]!;
      return numbers;
    }
    const codes = new Uint32Array(rows.length);
    for (let index = 0; index < rows.length; index++) codes[index] = column.codes[rows[index]!]!;
    return { codes, values: column.values };
  });
}

/** The rows from `start` until `end`, without a copy. */
export const slice = (batch: Batch, start: number, end: number): Batch =>
  mapColumns(batch, end - start, (column) =>
    column instanceof Float64Array
      ? column.subarray(start, end)
      : { ...column, codes: column.codes.subarray(start, end) },
  );

/** A column's codes in another dictionary, which gains the texts that it lacks. They may be the column's own array. */
export function codesIn(dictionary: Dictionary, { codes, values }: TextColumn): Uint32Array {
  const recoded = values.map((text) => dictionary.codeOf(text));
  if (recoded.every((code, own) => code === own)) return codes;
  const found = new Uint32Array(codes.length);
  for (let row = 0; row < found.length; row++) found[row] = recoded[codes[row]!]!;
  return found;
}

/** A new batch, in which equal texts have equal codes and null has 0. A column that some lack is blank there. */
export function concat(batches: readonly Batch[]): Batch {
  const length = batches.reduce((sum, batch) => sum + batch.length, 0);
  const columns = Object.assign({}, ...batches.map((batch) => batch.columns)) as Batch['columns'];
  return mapColumns({ length, columns }, length, (first, name) => {
    const dictionary = new Dictionary();
    const joined =
      first instanceof Float64Array
        ? new Float64Array(length)
        : { codes: new Uint32Array(length), values: dictionary.values };
    let offset = 0;
    for (const batch of batches) {
      if (!Object.hasOwn(batch.columns, name)) {
        if (joined instanceof Float64Array) joined.fill(NaN, offset, offset + batch.length);
      } else if (joined instanceof Float64Array) joined.set(numbersOf(batch, name), offset);
      else joined.codes.set(codesIn(dictionary, batch.columns[name] as TextColumn), offset);
      offset += batch.length;
    }
    return joined;
  });
}

export function splitByZone(batch: Batch): Map<string, Batch> {
  const { codes, values } = batch.columns.zone as TextColumn;
  if (codes.length === 0 || endOfText(codes, 0, codes.length) === codes.length)
    return new Map([[values[codes[0]!]!, batch]]);
  const rowsOf = groupBy(codes.keys(), (row) => values[codes[row]!]!);
  return new Map([...rowsOf].map(([zone, rows]) => [zone, take(batch, rows)]));
}

/** How many of the sorted times come before `time`. */
export function countBefore(times: ArrayLike<number>, time: number): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle]! < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Of a batch that is sorted by time, without a copy. */
export function rowsWithin(batch: Batch, from: number, until = Infinity): Batch {
  const times = numbersOf(batch, 'datetime');
  return slice(batch, countBefore(times, from), countBefore(times, Math.max(from, until)));
}

const orderOf = (times: Float64Array): number[] =>
  Array.from(times, (_, row) => row).sort((a, b) => times[a]! - times[b]!);

/** Rows of one time keep their order. */
export function sortByTime(batch: Batch): Batch {
  const times = numbersOf(batch, 'datetime');
  return times.every((time, row) => !(time < times[row - 1]!)) ? batch : take(batch, orderOf(times));
}

/**
 * Sorts by time and keeps one row for each. Where several share a time, `fold` gets them in the order they
 * came, and leaves the outcome in the first.
 */
export function collapseByTime(batch: Batch, fold: (rows: number[]) => void): Batch {
  const times = numbersOf(batch, 'datetime');
  let ordered = 1;
  while (ordered < times.length && times[ordered]! > times[ordered - 1]!) ordered++;
  if (ordered >= times.length) return batch;
  const order = orderOf(times);
  const kept: number[] = [];
  for (let start = 0, end; start < order.length; start = end) {
    for (end = start + 1; end < order.length && times[order[end]!] === times[order[start]!];) end++;
    if (end - start > 1) fold(order.slice(start, end));
    kept.push(order[start]!);
  }
  return take(batch, kept);
}
