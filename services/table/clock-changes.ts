import { DAY_MS, HOUR_MS } from '../base/durations.js';
import type { TimeZone } from '../base/time-zone.js';
import { stepRange } from './steps.js';

export interface WallClocks {
  /** 1 where a row's time is an instant already. */
  zoned: Uint8Array;
  /** The rows, from the earliest. */
  order: Uint32Array;
  zoneOf: (row: number) => TimeZone;
  /** The times are those at which the rows end. */
  isEnd: boolean;
  /** Which series each row is of, if there are several. */
  series?: Uint32Array;
  /** No row is a copy of another, so those with the same time take its two instants in turn, wherever they stand. */
  areDistinct?: boolean;
  /** Gives the time that a row's stands for. */
  round?: (time: number) => number;
}

/** The rows of a series that have one time which the clocks showed twice. */
export interface Repeated {
  rows: number[];
  choices: number[];
}

/** The rows from first to last, or the reverse where most steps go back. */
export function forwards(times: Float64Array): Uint32Array {
  let rising = 0;
  for (let row = 1; row < times.length; row++)
    if (times[row]! > times[row - 1]!) rising++;
    else if (times[row]! < times[row - 1]!) rising--;
  const rows = new Uint32Array(times.length);
  for (let row = 0; row < rows.length; row++) rows[row] = rising < 0 ? rows.length - 1 - row : row;
  return rows;
}

/** Each row's instant, or NaN for a time that the clocks skipped. The order of rows settles a repeated hour. */
export function resolveClocks(
  times: Float64Array,
  { zoned, order, zoneOf, isEnd, series, areDistinct, round }: WallClocks,
): { instants: Float64Array; repeated: Repeated[] } {
  const instants = new Float64Array(times.length);
  const repeated = new Map<string, Repeated>();
  const open: (Repeated & { row: number; before: number; after: number })[] = [];
  function placeNearChange(row: number, time: number, own: number, before: number, after: number): void {
    const choices = zoneOf(row).instantsOf(time, isEnd);
    instants[row] = choices[0] ?? NaN;
    if (choices.length < 2) return;
    const same = repeated.get(`${own} ${time}`) ?? { rows: [], choices };
    repeated.set(`${own} ${time}`, same);
    if (areDistinct) instants[row] = choices[same.rows.length % 2]!;
    same.rows.push(row);
    open.push({ rows: same.rows, choices: same.choices, row, before, after });
  }
  const latest = [-1];
  for (let at = 0; at < order.length; at++) {
    const row = order[at]!;
    const time = round ? round(times[row]!) : times[row]!;
    const own = series?.[row] ?? 0;
    instants[row] = zoned[row] ? time : time - zoneOf(row).steadyOffset(time);
    if (!zoned[row] && Number.isNaN(instants[row]))
      placeNearChange(row, time, own, latest[own] ?? -1, order[at + 1] ?? -1);
    latest[own] = row;
  }
  for (const { rows, choices, row, before, after } of open) {
    if (areDistinct && rows.length > 1) continue;
    const [first, second] = choices as [number, number];
    const isMidway = areDistinct && second - instants[before]! === instants[after]! - second;
    if (first <= instants[before]! || isMidway) instants[row] = second;
  }
  return { instants, repeated: [...repeated.values()] };
}

/** Some files end a day's last interval at 00:00 of that same day. Those rows are moved to 24:00, and returned. */
export function closeDays(times: Float64Array, series?: Uint32Array): Uint32Array {
  const { least, most } = stepRange(times);
  if (Math.max(most, -least) < DAY_MS - HOUR_MS) return new Uint32Array(0);
  const closing = forwards(times).filter((row, at, order) => {
    const since = (other = -1): number =>
      series?.[other] === series?.[row] ? times[other]! - times[row]! : NaN;
    const [last, next] = [since(order[at - 1]), since(order[at + 1])];
    // A day that merely starts again goes on with its own times.
    return (
      times[row]! % DAY_MS === 0 &&
      last >= DAY_MS - HOUR_MS &&
      last < DAY_MS &&
      !(next >= 0 && next <= DAY_MS)
    );
  });
  for (const row of closing) times[row]! += DAY_MS;
  return closing;
}
