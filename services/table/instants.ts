import { DAY_MS, HOUR_MS, MINUTE_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { clockText, type TimeZone } from '../base/time-zone.js';
import { settleAbbreviations } from './abbreviations.js';
import { forwards, type Repeated, resolveClocks } from './clock-changes.js';
import type { Stamps } from './stamps.js';
import { stepRange, toMinute } from './steps.js';

/** What places a file's times. */
export interface Clock {
  /** Undefined where neither the header nor the user named one. */
  zone: TimeZone | undefined;
  lines: Float64Array;
  notices: string[];
}

export const exact = (time: number): number => time;

function zoneFor(time: number, row: number, { zone, lines }: Clock): TimeZone {
  if (zone) return zone;
  throw new GridlakeError(`the time ${clockText(time)} carries no offset`, {
    line: lines[row],
    fix: 'name the time zone of the meter, as in --tz Europe/Rome or --tz UTC',
  });
}

const settled = (stamps: Stamps, clock: Clock): Stamps =>
  settleAbbreviations(stamps, (row) => zoneFor(stamps.times[row]!, row, clock), clock.lines);

/** The rows `forwards`, with days or months put in order where they run the other way than their hours. */
export function oldestFirst(times: Float64Array): Uint32Array {
  const rows = forwards(times);
  if (rows[0] === 0 && stepRange(times).least >= -2 * HOUR_MS) return rows;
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

/** Each row's instant, or NaN for a time that the clocks skipped. */
export function instantsOf(stamps: Stamps, isEnd: boolean, clock: Clock, round = toMinute): Float64Array {
  const { times } = stamps;
  const known = settled(stamps, clock);
  const { instants, repeated } = resolveClocks(known.times, {
    zoned: known.zoned,
    order: oldestFirst(times),
    zoneOf: (row) => zoneFor(round(times[row]!), row, clock),
    isEnd,
    areDistinct: true,
    round,
  });
  const isDoubtful = ({ rows, choices }: Repeated): boolean =>
    rows.length === 1 && !choices.every((choice) => instants.includes(choice));
  // Readings at uneven times do not repeat their labels, and their order has settled them.
  const row = round === toMinute ? repeated.find(isDoubtful)?.rows[0] : undefined;
  if (row !== undefined) {
    clock.notices.push(
      `the clocks showed ${clockText(times[row]!)} twice, but only line ${clock.lines[row]} has it: ` +
        `it was taken as ${clockText(instants[row]!)} UTC`,
    );
  }
  return instants;
}

/** Each row's end: of the later instants that its cell can mean, the next row's start, or else the first. */
export function endsOf(
  stamps: Stamps,
  starts: Float64Array,
  sharesDate: boolean,
  clock: Clock,
  round = toMinute,
): Float64Array {
  const { times, zoned } = settled(stamps, clock);
  return starts.map((start, row) => {
    const time = round(times[row]!);
    const meetsNext = (end: number) =>
      end - start <= HOUR_MS && (end === starts[row + 1] || end === starts[row - 1]);
    function after(wallClock: number): number | undefined {
      const meanings = zoned[row] ? [wallClock] : zoneFor(wallClock, row, clock).instantsOf(wallClock, true);
      const ends = meanings.filter((end) => end > start || (end === start && round === exact));
      return ends.find(meetsNext) ?? ends[0];
    }
    const plain = zoned[row] ? time : time - (clock.zone?.steadyOffset(time) ?? NaN);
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
