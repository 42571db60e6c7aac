import { GridlakeError } from '../base/errors.js';
import { groupBy } from '../base/group-by.js';
import { clockText } from '../base/time-zone.js';
import { type LeftOut, pick, rowsUpTo } from './series.js';
import { distanceRange, rangeOf } from '../table/steps.js';

/** Energy in one direction over intervals of epoch milliseconds, held by column. */
export interface Flow {
  start: Float64Array;
  end: Float64Array;
  kwh: Float64Array;
  /** The intervals are in order of their starts, but one may begin before another ends. */
  mayOverlap?: boolean;
}

export interface Readings extends Flow {
  exportedKwh: Float64Array;
  /** What the site's own generation covered, where that was given. */
  selfConsumedKwh?: Float64Array;
}

export const rowsOf = ({ start, end, kwh, mayOverlap }: Flow, rows: ArrayLike<number>): Flow => ({
  start: pick(start, rows),
  end: pick(end, rows),
  kwh: pick(kwh, rows),
  mayOverlap,
});

/** A row that spans all the others, and has their sum, is their total. */
export function withoutTotal(
  { start, end, kwh }: Flow,
  rows: Uint32Array,
  what: string,
  leftOut: LeftOut[],
): Uint32Array {
  const [from, until] = [rangeOf(start).least, rangeOf(end).most];
  const whole = rows.length > 3 ? rows.find((row) => start[row]! <= from && end[row]! >= until) : undefined;
  const half = whole === undefined ? NaN : rows.reduce((sum, row) => sum + kwh[row]!, 0) / 2;
  if (!(Math.abs(kwh[whole!]! - half) <= 0.002 * Math.abs(half))) return rows;
  leftOut.push({ what, rows: 1, total: kwh[whole!]!, unit: 'kWh', reason: 'a total of other rows' });
  return rows.filter((row) => row !== whole);
}

/** A negative row with the times and the amount of another cancels it, and is no export. */
export function withoutReversals(
  { start, end, kwh }: Flow,
  rows: Uint32Array,
  what: string,
  leftOut: LeftOut[],
): Uint32Array {
  const keyOf = (row: number) => `${start[row]} ${end[row]} ${Math.abs(kwh[row]!)}`;
  const reversals = groupBy(
    rows.filter((row) => kwh[row]! < 0),
    keyOf,
  );
  if (reversals.size === 0) return rows;
  const cancelled = new Set<number>();
  for (const row of rows.filter((each) => kwh[each]! > 0)) {
    const reversal = reversals.get(keyOf(row))?.pop();
    if (reversal !== undefined) cancelled.add(row).add(reversal);
  }
  leftOut.push({ what, rows: cancelled.size, total: 0, unit: 'kWh', reason: 'rows and their reversals' });
  return rows.filter((row) => !cancelled.has(row));
}

/** Of the rows of each interval, the one that stands last in the file. */
export function lastRows(
  { start, end, kwh }: Flow,
  rows: Uint32Array,
  what: string,
  leftOut: LeftOut[],
): Uint32Array {
  const kept = new Set(new Map(Array.from(rows, (row) => [`${start[row]} ${end[row]}`, row])).values());
  const total = rows.reduce((sum, row) => sum + (kept.has(row) ? 0 : kwh[row]!), 0);
  leftOut.push({ what, rows: rows.length - kept.size, total, unit: 'kWh', reason: 'revised by a later row' });
  return rows.filter((row) => kept.has(row));
}

/**
 * The given rows in order of time, with a repeated row counted once. `overlap` is told of any other overlap, and
 * throws unless the flow may have it.
 */
export function inOrder(
  all: Flow,
  rows: ArrayLike<number>,
  overlap: (row: number, earlier: number) => void,
  leftOut: LeftOut[],
  canRepeat: (row: number, earlier: number) => boolean,
): Flow {
  const { start, end, kwh } = all;
  const given = rows.length === start.length ? all : rowsOf(all, rows);
  if (distanceRange(given.end, given.start.subarray(1)).least >= 0) return { ...given, mayOverlap: false };
  const kept: number[] = [];
  const repeats = { what: 'readings', rows: 0, total: 0, unit: 'kWh', reason: 'repeats of other rows' };
  const isSame = (row: number, other: number) =>
    [start, end, kwh].every((column) => Math.abs(column[row]! - column[other]!) <= 1e-9);
  for (const row of Array.from(rows).sort(
    (a, b) => start[a]! - start[b]! || end[a]! - end[b]! || kwh[a]! - kwh[b]!,
  )) {
    const above = kept[kept.length - 1];
    if (above !== undefined && isSame(row, above) && canRepeat(row, above)) {
      repeats.rows++;
      repeats.total += kwh[row]!;
      continue;
    }
    if (above !== undefined && start[row]! < end[above]!) overlap(row, above);
    kept.push(row);
  }
  if (repeats.rows > 0) leftOut.push(repeats);
  return rowsOf(all, kept);
}

function concatenated(columns: Float64Array[]): Float64Array {
  const all = new Float64Array(columns.reduce((sum, { length }) => sum + length, 0));
  columns.reduce((at, column) => (all.set(column, at), at + column.length), 0);
  return all;
}

/** One flow from the files that each hold a part of it. Only parts that all add up may overlap. */
export function joined(parts: { file: string; flow: Flow; addsUp?: boolean }[], leftOut: LeftOut[]): Flow {
  if (parts.length === 1) return parts[0]!.flow;
  const column = (name: 'start' | 'end' | 'kwh') => concatenated(parts.map(({ flow }) => flow[name]));
  const mayOverlap = parts.every(({ addsUp }) => addsUp);
  const all = { start: column('start'), end: column('end'), kwh: column('kwh'), mayOverlap };
  const partOf = (row: number) => parts.find(({ flow }) => (row -= flow.kwh.length) < 0)!;
  function overlap(row: number, earlier: number): void {
    if (mayOverlap) return;
    throw new GridlakeError(
      `its reading at ${clockText(all.start[row]!)} UTC overlaps another in ${partOf(earlier).file}`,
      {
        file: partOf(row).file,
        fix: 'give each period once, or save the sheet or table that you want by itself',
      },
    );
  }
  return inOrder(
    all,
    rowsUpTo(all.start.length),
    overlap,
    leftOut,
    (row, earlier) => partOf(row) !== partOf(earlier),
  );
}

const isSame = (a: Float64Array, b: Float64Array): boolean =>
  a === b || (a.length === b.length && a.every((value, row) => value === b[row]));

/** The same flows over common intervals that do not overlap. A reading that another's edge cuts is spread evenly. */
export function aligned(flows: Flow[]): Flow[] {
  const filled = flows.filter(({ kwh }) => kwh.length > 0);
  const [first = flows[0]!] = filled;
  if (
    filled.every(
      ({ start, end, mayOverlap }) => !mayOverlap && isSame(start, first.start) && isSame(end, first.end),
    )
  )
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
      for (let part = at; edges[part]! < end[row]!; part++) {
        parts[part]! += kwh[row]! * ((edges[part + 1]! - edges[part]!) / (end[row]! - start[row]!));
        metered[part] = 1;
      }
    }
    return parts;
  });
  const isMetered = (_: number, at: number) => metered[at] === 1;
  const [start, end] = [edges.filter(isMetered), edges.subarray(1).filter(isMetered)];
  return spread.map((parts) => ({ start, end, kwh: parts.filter(isMetered) }));
}

export const added = (flows: Flow[]): Flow =>
  flows.length === 1
    ? flows[0]!
    : aligned(flows).reduce((sum, { kwh }) => ({
        ...sum,
        kwh: sum.kwh.map((value, row) => value + kwh[row]!),
      }));
