import type { TextColumn } from '../../base/columns/batch.js';
import { isoTime } from '../../base/columns/cell-text.js';
import { localTimeZone } from '../../lake/time-zones.js';
import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { clockText, TimeZone } from '../../base/time-zone.js';
import { settleAbbreviations } from '../../table/abbreviations.js';
import { closeDays, forwards, resolveClocks } from '../../table/clock-changes.js';
import { placeOrdinals } from '../../table/ordinals.js';
import { distinct, rangeOf, stepsOf } from '../../table/steps.js';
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
  abbreviations?: Uint8Array;
  /** Where the hours are numbered, `times` has only their dates. */
  ordinals?: Float64Array;
  /** A time is written as 24:00. */
  hasDayEnd?: boolean;
  /** Each cell has a start and an end. */
  isRange?: boolean;
  /** A figure of each row. With it, rows that only pad a day get the start NaN, and are not refused. */
  values?: Float64Array;
}

/** The least distance between two times, and at most an hour. */
const stepOf = (times: Float64Array): number => Math.min(rangeOf(stepsOf(distinct(times))).least, HOUR_MS);

function looksLikeEnds(times: Float64Array): boolean {
  const [first, last] = [Math.min(times[0]!, times.at(-1)!), Math.max(times[0]!, times.at(-1)!)];
  return last % DAY_MS === 0 && first % DAY_MS === stepOf(times);
}

type ZoneOf = (row: number) => TimeZone;

function clocksOf({ zones }: TimeColumn, tz: string, notices: string[]): ZoneOf {
  const given = isLocal(tz) ? undefined : new TimeZone(tz);
  const clocks: TimeZone[] = [];
  function localClock(zone: string): TimeZone {
    const clock = localTimeZone(zone);
    notices.push(`the times of ${zone} were read as ${clock.name}`);
    return clock;
  }
  return (row) => given ?? (clocks[zones.codes[row]!] ??= localClock(zones.values[zones.codes[row]!]!));
}

/** Each number becomes the time of day that it names. */
function placeHours(column: TimeColumn, ordinals: Float64Array, zoneOf: ZoneOf): void {
  const values = column.values ?? ordinals.map(() => 1);
  const { times, zoned, beyond, base } = placeOrdinals({ ...column, ordinals, values }, zoneOf, 60);
  column.times.set(times.map((time, row) => (beyond.has(row) ? NaN : time + base * HOUR_MS)));
  column.zoned.set(zoned);
}

/** A row for a time that the clocks skipped pads its day if it is empty, or if its whole hour is a copy of the next. */
function checkSkipped({ times, values, lines }: TimeColumn, skipped: Uint32Array, zoneOf: ZoneOf): void {
  const filled = skipped.filter((row) => !values || values[row]);
  const isCopy = (row: number) =>
    times.some((time, at) => time === times[row]! + HOUR_MS && values?.[at] === (values?.[row] ?? NaN));
  const [row] = filled;
  if (
    row === undefined ||
    (new Set(Array.from(filled, (each) => times[each]! % HOUR_MS)).size > 1 && filled.every(isCopy))
  )
    return;
  throw new GridlakeError(`the clocks of ${zoneOf(row).name} never showed ${clockText(times[row]!)}`, {
    line: lines[row],
    fix:
      'check --tz: a file that ignores summer time needs UTC, or a fixed offset such as +01:00. ' +
      'If it keeps summer time but gives every day 24 hours, remove the rows of this hour',
  });
}

function placeWallClocks(column: TimeColumn, zoneOf: ZoneOf, isEnd: boolean, notices: string[]): void {
  const { times, zones, lines } = column;
  const order = forwards(times).filter((row) => !Number.isNaN(times[row]));
  const known = settleAbbreviations(column, zoneOf, lines);
  const { instants, repeated } = resolveClocks(known.times, {
    zoned: known.zoned,
    order,
    zoneOf,
    isEnd,
    series: zones.codes,
  });
  const skipped = order.filter((row) => Number.isNaN(instants[row]));
  checkSkipped(column, skipped, zoneOf);
  if (skipped.length > 0)
    notices.push(
      `the rows of an hour that the clocks skipped were left out, first on line ${lines[skipped[0]!]}`,
    );
  for (const row of order) times[row] = instants[row]!;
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
  { tz, stamp: stated, looksLocal }: Layout,
  asking: Asking,
  notices: string[],
): Float64Array {
  const { name, times, zoned, lines, lengths, ordinals } = column;
  const stamp = column.isRange ? 'start' : stated;
  const odd = times.findIndex((time) => !(time >= EARLIEST && time < LATEST));
  if (odd >= 0)
    throw new GridlakeError(
      Number.isNaN(times[odd])
        ? 'the row has no time'
        : `the time ${isoTime(times[odd]!)} is not between 1970 and 2100`,
      { line: lines[odd], fix: 'correct it' },
    );
  const zoneOf = clocksOf(column, tz ?? 'UTC', notices);
  if (ordinals && tz !== undefined) placeHours(column, ordinals, zoneOf);
  const closing = stamp === 'start' ? [] : closeDays(times, column.zones.codes);
  if (closing.length > 0)
    notices.push(`00:00 after a date's last hour was taken as 24:00, first on line ${lines[closing[0]!]}`);
  const local = tz === 'UTC' && !column.abbreviations ? -1 : zoned.indexOf(0);
  const open = [
    ...(local >= 0 && tz === undefined ? [OPEN.tz(name, looksLocal)] : []),
    ...(stamp === undefined && (closing.length > 0 || column.hasDayEnd || looksLikeEnds(times))
      ? [OPEN.stamp()]
      : []),
  ];
  if (open.length > 0) throw refusalFor(open, asking, lines[Math.max(local, 0)]);
  if (local >= 0) placeWallClocks(column, zoneOf, stamp === 'end', notices);
  if (stamp === undefined)
    notices.push('each time was taken as the start of its interval: if they are ends, pass --stamp end');
  if (stamp !== 'end') return times;
  const step = stepOf(times);
  return times.map((time, row) => time - (lengths?.[row] ?? step));
}
