import { DAY_MS, HOUR_MS, MINUTE_MS } from '../runtime/durations.js';
import { GridlakeError } from '../runtime/errors.js';
import { clockText, type TimeZone } from '../runtime/time-zone.js';
import type { Stamps } from '../table/stamps.js';
import { toMinute } from './steps.js';

/** What places a file's times. */
export interface Clock {
  /** Undefined where neither the header nor the user named one. */
  zone: TimeZone | undefined;
  lines: Float64Array;
  notices: string[];
}

export const exact = (time: number): number => time;

/** NaN where it takes `meanings` to tell. */
const offsetOf = (time: number, zoned: number, { zone }: Clock): number =>
  zoned ? 0 : (zone?.steadyOffset(time) ?? NaN);

/** The instants that a time can mean. An end at a clock change is written by the old clock or by the new. */
function meanings(
  time: number,
  zoned: boolean,
  isEnd: boolean,
  { zone, lines }: Clock,
  row: number,
): number[] {
  if (zoned) return [time];
  if (!zone) {
    throw new GridlakeError(`the time ${clockText(time)} carries no offset`, {
      line: lines[row],
      fix: 'name the time zone of the meter, as in --tz Europe/Rome or --tz UTC',
    });
  }
  const instants = zone.instantsOf(time);
  if (!isEnd) return instants;
  for (const before of zone.instantsOf(time - 1))
    if (!instants.includes(before + 1)) instants.push(before + 1);
  return instants.sort((a, b) => a - b);
}

/** The rows from first to last, or the reverse where most steps go back. */
export function forwards(times: Float64Array): Uint32Array {
  let rising = 0;
  for (let row = 1; row < times.length; row++) rising += Math.sign(times[row]! - times[row - 1]!) || 0;
  const rows = new Uint32Array(times.length);
  for (let row = 0; row < rows.length; row++) rows[row] = rising < 0 ? rows.length - 1 - row : row;
  return rows;
}

/** The same, with days or months put in order where they run the other way than their hours. */
export function oldestFirst(times: Float64Array): Uint32Array {
  const rows = forwards(times);
  const runs: Uint32Array[] = [];
  for (let at = 1, from = 0; at <= rows.length; at++)
    if (at === rows.length || times[rows[at]!]! < times[rows[at - 1]!]! - 2 * HOUR_MS)
      runs.push(rows.subarray(from, (from = at)));
  runs.sort((a, b) => times[a[0]!]! - times[b[0]!]!);
  if (runs.length < 2 || runs.some((run, at) => at > 0 && times[run[0]!]! < times[runs[at - 1]!.at(-1)!]!))
    return rows;
  const sorted = new Uint32Array(rows.length);
  runs.reduce((at, run) => (sorted.set(run, at), at + run.length), 0);
  return sorted;
}

/** Each row's instant, or NaN for a time that the clocks skipped. The order of rows settles a repeated hour. */
export function instantsOf(
  { times, zoned }: Stamps,
  isEnd: boolean,
  clock: Clock,
  round = toMinute,
): Float64Array {
  const instants = new Float64Array(times.length);
  const order = oldestFirst(times);
  const repeated = new Map<number, { rows: number[]; choices: number[]; at: number }>();
  for (let at = 0; at < order.length; at++) {
    const row = order[at]!;
    const time = round(times[row]!);
    instants[row] = time - offsetOf(time, zoned[row]!, clock);
    if (!Number.isNaN(instants[row])) continue;
    const choices = meanings(time, zoned[row] === 1, isEnd, clock, row);
    instants[row] = choices[0] ?? NaN;
    if (choices.length < 2) continue;
    if (!repeated.has(time)) repeated.set(time, { rows: [], choices, at });
    repeated.get(time)!.rows.push(row);
  }

  const groups = [...repeated.values()];
  for (const { rows, choices } of groups)
    if (rows.length > 1) rows.forEach((row, turn) => (instants[row] = choices[turn % 2]!));
  const lone = groups
    .filter(({ rows }) => rows.length === 1)
    .map(({ rows, choices, at }) => ({ row: rows[0]!, choices, at }));
  for (const { row, choices, at } of lone) {
    const [before, after] = [instants[order[at - 1] ?? -1]!, instants[order[at + 1] ?? -1]!];
    if (choices[0]! <= before || choices[1]! - before === after - choices[1]!) instants[row] = choices[1]!;
  }
  // Readings at uneven times do not repeat their labels, and their order has settled them.
  const doubtful =
    round === toMinute && lone.find(({ choices }) => !choices.every((choice) => instants.includes(choice)));
  if (doubtful) {
    clock.notices.push(
      `the clocks showed ${clockText(times[doubtful.row]!)} twice, but only line ${clock.lines[doubtful.row]} has it: ` +
        `it was taken as ${clockText(instants[doubtful.row]!)} UTC`,
    );
  }
  return instants;
}

/** Each row's end: of the later instants that its cell can mean, the next row's start, or else the first. */
export function endsOf(
  { times, zoned }: Stamps,
  starts: Float64Array,
  sharesDate: boolean,
  clock: Clock,
  round = toMinute,
): Float64Array {
  return starts.map((start, row) => {
    const time = round(times[row]!);
    const meetsNext = (end: number) =>
      end - start <= HOUR_MS && (end === starts[row + 1] || end === starts[row - 1]);
    function after(wallClock: number): number | undefined {
      const ends = meanings(wallClock, zoned[row] === 1, true, clock, row).filter(
        (end) => end > start || (end === start && round === exact),
      );
      return ends.find(meetsNext) ?? ends[0];
    }
    const plain = time - offsetOf(time, zoned[row]!, clock);
    const end =
      (plain > start ? plain : after(time)) ?? (sharesDate ? after(time + DAY_MS) : undefined) ?? NaN;
    // 00:00 to 00:14 is a quarter of an hour.
    return round === toMinute && (end - start + MINUTE_MS) % (5 * MINUTE_MS) === 0 ? end + MINUTE_MS : end;
  });
}

/** Some files write the start of the repeated hour by the old clock: "02:00 to 01:15". It is put by the new. */
export function mendStarts(starts: Float64Array, times: Stamps, ends: Stamps, { zone }: Clock): Stamps {
  const mended = times.times.slice();
  for (let row = 0; zone && row < starts.length; row++) {
    const back = times.times[row]! - ends.times[row]!;
    if (!(back >= 0 && back < HOUR_MS) || times.zoned[row]) continue;
    if (zone.offsetAt(starts[row]! - HOUR_MS - 1) - zone.offsetAt(starts[row]! - HOUR_MS) === HOUR_MS)
      mended[row]! -= HOUR_MS;
  }
  return { ...times, times: mended };
}
