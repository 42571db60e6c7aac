import { GridlakeError } from '../runtime/errors.js';
import { clockText } from '../runtime/time-zone.js';
import { counted } from '../runtime/words.js';
import { pick } from './series.js';

/** Energy in one direction over intervals of epoch milliseconds, held by column. */
export interface Flow {
  start: Float64Array;
  end: Float64Array;
  kwh: Float64Array;
}

export interface Readings extends Flow {
  exportedKwh: Float64Array;
}

/** The given rows in order of time, with a repeated row counted once. Any other overlap is refused. */
export function inOrder(
  all: Flow,
  rows: number[],
  overlap: (row: number, earlier: number) => Error,
  notices: string[],
): Flow {
  const { start, end, kwh } = all;
  let isInOrder = rows.length === start.length;
  for (let row = 1; isInOrder && row < rows.length; row++) isInOrder = start[row]! >= end[row - 1]!;
  if (isInOrder) return all;
  const kept: number[] = [];
  for (const row of rows.sort((a, b) => start[a]! - start[b]!)) {
    const above = kept[kept.length - 1];
    if (above === undefined || start[row]! >= end[above]!) kept.push(row);
    else if ([start, end, kwh].some((column) => Math.abs(column[row]! - column[above]!) > 1e-9))
      throw overlap(row, above);
  }
  if (kept.length < rows.length)
    notices.push(`${counted(rows.length - kept.length, 'repeated row')} counted once`);
  return { start: pick(start, kept), end: pick(end, kept), kwh: pick(kwh, kept) };
}

function concatenated(columns: Float64Array[]): Float64Array {
  const all = new Float64Array(columns.reduce((sum, { length }) => sum + length, 0));
  columns.reduce((at, column) => (all.set(column, at), at + column.length), 0);
  return all;
}

/** One flow from the files that each hold a part of it. */
export function joined(parts: { file: string; flow: Flow }[], notices: string[]): Flow {
  if (parts.length === 1) return parts[0]!.flow;
  const column = (name: keyof Flow) => concatenated(parts.map(({ flow }) => flow[name]));
  const all = { start: column('start'), end: column('end'), kwh: column('kwh') };
  const fileOf = (row: number) => parts.find(({ flow }) => (row -= flow.kwh.length) < 0)!.file;
  const overlap = (row: number, earlier: number) =>
    new GridlakeError(
      `its reading at ${clockText(all.start[row]!)} UTC overlaps another in ${fileOf(earlier)}`,
      {
        file: fileOf(row),
        fix: 'give each period once, and one meter at a time. Save the sheet or table that you want by itself',
      },
    );
  return inOrder(all, [...all.start.keys()], overlap, notices);
}

const isSame = (a: Float64Array, b: Float64Array): boolean =>
  a === b || (a.length === b.length && a.every((value, row) => value === b[row]));

/** The same flows over common intervals. A reading that another's edge cuts is spread evenly. */
export function aligned(flows: Flow[]): Flow[] {
  const filled = flows.filter(({ kwh }) => kwh.length > 0);
  const [first = flows[0]!] = filled;
  if (filled.every(({ start, end }) => isSame(start, first.start) && isSame(end, first.end)))
    return flows.map((flow) =>
      flow.kwh.length > 0 ? flow : { ...first, kwh: new Float64Array(first.kwh.length) },
    );
  const edges = concatenated(flows.flatMap(({ start, end }) => [start, end]))
    .sort()
    .filter((edge, at, all) => edge !== all[at - 1]);
  const metered = new Uint8Array(edges.length);
  const spread = flows.map(({ start, end, kwh }) => {
    const parts = new Float64Array(edges.length);
    for (let row = 0, at = 0; row < kwh.length; row++) {
      while (edges[at]! < start[row]!) at++;
      for (; edges[at]! < end[row]!; at++) {
        parts[at] = kwh[row]! * ((edges[at + 1]! - edges[at]!) / (end[row]! - start[row]!));
        metered[at] = 1;
      }
    }
    return parts;
  });
  const rows = [...metered.keys()].filter((at) => metered[at]);
  const [start, end] = [pick(edges, rows), pick(edges.subarray(1), rows)];
  return spread.map((parts) => ({ start, end, kwh: pick(parts, rows) }));
}

export const added = (flows: Flow[]): Flow =>
  aligned(flows).reduce((sum, { kwh }) => ({ ...sum, kwh: sum.kwh.map((value, row) => value + kwh[row]!) }));
