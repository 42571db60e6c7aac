import type { TextColumn } from '../../base/columns/batch.js';
import { isoTime } from '../../base/columns/cell-text.js';
import { timeZoneOf } from '../../lake/time-zones.js';
import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { clockText, TimeZone } from '../../base/time-zone.js';
import { forwards, resolveClocks } from '../../table/clock-changes.js';
import type { Layout } from './layout.js';
import { type Asking, OPEN, refusalFor } from './open-points.js';
import { isLocal } from './table-options.js';

const [EARLIEST, LATEST] = [Date.UTC(1970, 0), Date.UTC(2100, 0)];

export interface TimeColumn {
  name: string;
  /** A wall-clock time is held as if it were UTC. */
  times: Float64Array;
  zoned: Uint8Array;
  /** The grid zone of each row. */
  zones: TextColumn;
  lines: Float64Array;
  /** Where the table says how long each row lasts. */
  lengths?: Float64Array;
}

/** The least distance between two times, and at most an hour. */
function stepOf(times: Float64Array): number {
  const sorted = times.slice().sort();
  return sorted.reduce((least, time, at) => Math.min(least, time - sorted[at - 1]! || least), HOUR_MS);
}

function looksLikeEnds(times: Float64Array): boolean {
  const [first, last] = [Math.min(times[0]!, times.at(-1)!), Math.max(times[0]!, times.at(-1)!)];
  return last % DAY_MS === 0 && first % DAY_MS === stepOf(times);
}

/** The rows at 00:00 that close their date, as they stand between its last hour and the next date. */
function closingMidnights({ times, zones: { codes } }: TimeColumn): number[] {
  return [...times.keys()].filter((row) => {
    if (times[row]! % DAY_MS !== 0) return false;
    const since = (other: number): number =>
      codes[other] === codes[row] ? times[other]! - times[row]! : NaN;
    return [1, -1].some((way) => {
      const [before, last, next] = [since(row - 2 * way), since(row - way), since(row + way)];
      return before > 0 && before < last && last >= DAY_MS - HOUR_MS && last < DAY_MS && !(next <= DAY_MS);
    });
  });
}

function localClock(zone: string, notices: string[]): TimeZone {
  const name = timeZoneOf(zone);
  if (name === null)
    throw new GridlakeError(`the local time of ${zone} is not known`, {
      fix: 'give --tz a name such as Europe/Rome',
    });
  notices.push(`the times of ${zone} were read as ${name}`);
  return new TimeZone(name);
}

function placeWallClocks(column: TimeColumn, tz: string, isEnd: boolean, notices: string[]): void {
  const { times, zoned, zones, lines } = column;
  const series = zones.codes;
  const given = isLocal(tz) ? undefined : new TimeZone(tz);
  const clocks: TimeZone[] = [];
  const zoneOf = (row: number): TimeZone =>
    given ?? (clocks[series[row]!] ??= localClock(zones.values[series[row]!]!, notices));
  const order = forwards(times);
  const { instants, repeated } = resolveClocks(times, { zoned, order, zoneOf, isEnd, series });
  const skipped = order.find((row) => Number.isNaN(instants[row]));
  if (skipped !== undefined)
    throw new GridlakeError(
      `the clocks of ${zoneOf(skipped).name} never showed ${clockText(times[skipped]!)}`,
      {
        line: lines[skipped],
        fix:
          'check --tz: a file that ignores summer time needs UTC, or a fixed offset such as +01:00. ' +
          'If it keeps summer time but gives every day 24 hours, remove the rows of this hour',
      },
    );
  times.set(instants);
  const unpaired = new Set(repeated.flatMap(({ rows }) => (rows.length % 2 === 1 ? rows.slice(-1) : [])));
  const lone = order.find((row) => unpaired.has(row));
  if (lone !== undefined && !isEnd)
    notices.push(
      `the clocks showed the time of line ${lines[lone]} twice, but only one row has it: it was taken as ${clockText(times[lone]!)} UTC`,
    );
}

/** The instant at which each row's interval starts. */
export function startsOf(
  column: TimeColumn,
  { tz, stamp, looksLocal }: Layout,
  asking: Asking,
  notices: string[],
): Float64Array {
  const { name, times, zoned, lines, lengths } = column;
  const odd = times.findIndex((time) => !(time >= EARLIEST && time < LATEST));
  if (odd >= 0)
    throw new GridlakeError(
      Number.isNaN(times[odd])
        ? 'the row has no time'
        : `the time ${isoTime(times[odd]!)} is not between 1970 and 2100`,
      { line: lines[odd], fix: 'correct it' },
    );
  const closing = stamp === 'start' ? [] : closingMidnights(column);
  for (const row of closing) times[row]! += DAY_MS;
  if (closing.length > 0)
    notices.push(`00:00 after a date's last hour was taken as 24:00, first on line ${lines[closing[0]!]}`);
  const local = tz === 'UTC' ? -1 : zoned.indexOf(0);
  const open = [
    ...(local >= 0 && tz === undefined ? [OPEN.tz(name, looksLocal)] : []),
    ...(stamp === undefined && (closing.length > 0 || looksLikeEnds(times)) ? [OPEN.stamp()] : []),
  ];
  if (open.length > 0) throw refusalFor(open, asking, lines[Math.max(local, 0)]);
  if (local >= 0) placeWallClocks(column, tz!, stamp === 'end', notices);
  if (stamp === undefined)
    notices.push('each time was taken as the start of its interval: if they are ends, pass --stamp end');
  if (stamp !== 'end') return times;
  const step = stepOf(times);
  return times.map((time, row) => time - (lengths?.[row] ?? step));
}
