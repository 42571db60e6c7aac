import { DAY_MS, HOUR_MS, MINUTE_MS } from './durations.js';
import { wrongCall } from './errors.js';

const FIXED = /^[+-](0\d|1[0-4]):[0-5]\d$/;

const UTC = /^(utc|gmt)$/i;
/** Intl knows these, but not as people mean them: its BST is Bangladesh, and its AST is Alaska. */
const MISLEADING = /^(ART|AST|BST|ECT|NST|SST)$/i;

function offsetIn(text: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+\-−])(\d\d):(\d\d)/.exec(text) ?? [];
  return (sign === '+' ? 1 : -1) * (Number(hours) * HOUR_MS + Number(minutes) * MINUTE_MS);
}

function offsetsOf(name: string): (instant: number) => number {
  if (UTC.test(name)) return () => 0;
  if (FIXED.test(name)) return () => offsetIn(name);
  try {
    if (/^[a-z]/i.test(name) && !MISLEADING.test(name)) {
      const format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
      return (instant) => offsetIn(format.format(instant));
    }
  } catch {
    // Refused below.
  }
  throw wrongCall(
    `"${name}" is not a time zone`,
    'give --tz a name such as Europe/Rome, a fixed offset such as +01:00, or UTC',
  );
}

/** Converts between instants and wall-clock times, which are held as if they were UTC. */
export class TimeZone {
  private readonly lookUp: (instant: number) => number;
  private readonly known = new Map<number, number>();
  private lastDay = NaN;
  private lastOffset = NaN;

  constructor(readonly name = 'UTC') {
    this.lookUp = offsetsOf(name);
  }

  get isFixed(): boolean {
    return UTC.test(this.name) || FIXED.test(this.name);
  }

  /** Intl is slow, so it is asked once a day, and more often only on a day when the clocks change. */
  offsetAt(instant: number): number {
    const steady = this.steadyOffset(instant);
    if (!Number.isNaN(steady)) return steady;
    const midnight = Math.floor(instant / DAY_MS) * DAY_MS;
    const offset = this.offsetOfMinute(midnight);
    return offset === this.offsetOfMinute(midnight + DAY_MS) ? offset : this.offsetOfMinute(instant);
  }

  /** The offset that holds from the day before this time to the day after, or NaN near a clock change. */
  steadyOffset(time: number): number {
    const day = Math.floor(time / DAY_MS);
    if (day !== this.lastDay) {
      const offset = this.offsetOfMinute((day - 1) * DAY_MS);
      this.lastOffset = offset === this.offsetOfMinute((day + 2) * DAY_MS) ? offset : NaN;
      this.lastDay = day;
    }
    return this.lastOffset;
  }

  wallClock(instant: number): number {
    return instant + this.offsetAt(instant);
  }

  /** "+02:00". */
  offsetText(instant: number): string {
    const offset = this.offsetAt(instant);
    return `${offset < 0 ? '-' : '+'}${clockText(Math.abs(offset)).slice(11)}`;
  }

  /**
   * In order. None for a time that the clocks skip, and two for one that they repeat. An end at a clock change is
   * written by the old clock or by the new.
   */
  instantsOf(wallClock: number, isEnd = false): number[] {
    const before = this.offsetAt(wallClock - DAY_MS);
    const after = this.offsetAt(wallClock + DAY_MS);
    if (before === after) return [wallClock - before];
    const shows = (offset: number): boolean =>
      this.offsetAt(wallClock - offset) === offset ||
      (isEnd && this.offsetAt(wallClock - offset - 1) === offset);
    return [before, after]
      .filter(shows)
      .map((offset) => wallClock - offset)
      .sort((a, b) => a - b);
  }

  private offsetOfMinute(instant: number): number {
    const minute = Math.floor(instant / MINUTE_MS);
    let offset = this.known.get(minute);
    if (offset === undefined) this.known.set(minute, (offset = this.lookUp(instant)));
    return offset;
  }
}

/** "2024-10-27 02:00". */
export const clockText = (wallClock: number): string =>
  new Date(wallClock).toISOString().slice(0, 16).replace('T', ' ');

/** The first wall-clock time after `from` that is `time` past midnight, with its instants that are still to come. */
export function nextTimeOfDay(time: number, from: number, zone: TimeZone) {
  const now = zone.wallClock(from);
  const today = Math.floor(now / DAY_MS) * DAY_MS + time;
  const toCome = (wallClock: number): number[] =>
    zone.instantsOf(wallClock).filter((instant) => instant > from);
  const wallClock = today > now || toCome(today).length > 0 ? today : today + DAY_MS;
  return { wallClock, instants: toCome(wallClock) };
}
