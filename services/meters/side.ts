import { DAY_MS, HOUR_MS, MINUTE_MS } from '../base/durations.js';
import type { TimeZone } from '../base/time-zone.js';
import { closeDays } from '../table/clock-changes.js';
import type { Timing } from './series.js';
import { rangeOf, toMinute } from '../table/steps.js';

export interface Evidence {
  side: 'start' | 'end';
  reason: string;
}

/** Some files end a day's last interval at 00:00 of that same day. It is moved to 24:00. */
export function mendDayEnds({ stamps }: Timing): void {
  if (closeDays(stamps.times).length > 0) stamps.hasDayEnd = true;
}

function nextToEnds(times: Float64Array, least: number, most: number) {
  const found = { second: most, lastButOne: least };
  for (let row = 0; row < times.length; row++) {
    const time = times[row]!;
    if (time > least && time < found.second) found.second = time;
    if (time < most && time > found.lastButOne) found.lastButOne = time;
  }
  return found;
}

/** Whole days run from 00:00 to 23:45 if stamped at the start, and from 00:15 to 00:00 if at the end. */
function byWholeDays(
  { stamps: { times, zoned, offsets } }: Timing,
  zone: TimeZone | undefined,
): Evidence['side'] | undefined {
  const { least, most } = rangeOf(times);
  if (most - least < DAY_MS - 2 * HOUR_MS) return undefined;
  const [first, last] = [times.indexOf(least), times.indexOf(most)];
  const { second, lastButOne } = nextToEnds(times, least, most);
  const stepFrom = (time: number, next: number): number => toMinute(Math.abs(next - time)) || NaN;
  const clocks = [(row: number) => times[row]! + offsets[row]! * MINUTE_MS];
  if (zone && zoned[first]) clocks.push((row) => zone.wallClock(times[row]!));
  const sides = new Set(
    clocks.flatMap((clock) => {
      const [from, until] = [toMinute(clock(first)) % DAY_MS, toMinute(clock(last)) % DAY_MS];
      if (until === 0 && from === stepFrom(least, second)) return ['end' as const];
      return from === 0 && until === DAY_MS - stepFrom(most, lastButOne) ? ['start' as const] : [];
    }),
  );
  return sides.size === 1 ? [...sides][0] : undefined;
}

/** What shows whether lone stamps are starts or ends, strongest first. */
export function evidenceOf(timing: Timing, zone: TimeZone | undefined): Evidence[] {
  const evidence: Evidence[] = [];
  if (timing.side) evidence.push({ side: timing.side, reason: "the column's name" });
  if (timing.stamps.hasDayEnd) evidence.push({ side: 'end', reason: 'a day that closes at 24:00' });
  const side = byWholeDays(timing, zone);
  if (side) evidence.push({ side, reason: `whole days that ${side} at 00:00` });
  return evidence;
}
