import { DAY_MS, MINUTE_MS } from '../../base/durations.js';
import { wrongCall } from '../../base/errors.js';
import { hasDay, parseIso } from '../../base/iso-time.js';
import { clockText, type TimeZone } from '../../base/time-zone.js';

const TIME_OF_DAY = /^([01]?\d|2[0-3]):([0-5]\d)$/;

/** "2024-10-27 01:00", or "2024-10-27 02:00 +01:00" for a time that comes twice. */
export function localText(time: number, zone: TimeZone): string {
  const wallClock = zone.wallClock(time);
  return clockText(wallClock) + (zone.instantsOf(wallClock).length > 1 ? ` ${zone.offsetText(time)}` : '');
}

/** The latest that a time can mean, where the clocks repeat or skip it. */
export const latestInstant: typeof onlyInstant = (_, wallClock, instants, zone) =>
  instants.at(-1) ?? wallClock - zone.offsetAt(wallClock - DAY_MS);

export function onlyInstant(flag: string, wallClock: number, instants: number[], zone: TimeZone): number {
  if (instants.length === 1) return instants[0]!;
  const time = `${flag} ${clockText(wallClock)}`;
  if (instants.length === 0)
    throw wrongCall(
      `${time} does not exist in ${zone.name}, where the clocks skip it`,
      'give an earlier or a later time',
    );
  const choices = instants.map(
    (instant) => `${clockText(wallClock).replace(' ', 'T')}${zone.offsetText(instant)}`,
  );
  throw wrongCall(
    `${time} comes twice in ${zone.name}, where the clocks go back`,
    `write ${choices.join(' or ')}`,
  );
}

/** A time without an offset is in `zone`, and a day stands for its start. */
export function instantOf(
  flag: string,
  given: string | Date,
  zone: TimeZone,
  forms = '2024-06-03T14:00 (in --tz, or else UTC)',
  choose = onlyInstant,
): number {
  const time = parseIso(given instanceof Date ? String(given.toJSON()) : given);
  if (!hasDay(time)) {
    throw wrongCall(
      `${flag} "${String(given)}" is not a time`,
      `write it as ${forms} or 2024-06-03T14:00+02:00`,
    );
  }
  const { from, offset } = time;
  return offset === undefined ? choose(flag, from, zone.instantsOf(from), zone) : from - offset;
}

export const timeOfAsking = (at: string | Date | undefined, zone: TimeZone): number =>
  at === undefined || at === 'now'
    ? Math.floor(Date.now() / MINUTE_MS) * MINUTE_MS
    : instantOf('--at', at, zone);

/** Of a text such as 07:00, in milliseconds from midnight. Undefined for any other. */
export function timeOfDay(given: string | Date | undefined): number | undefined {
  const [, hour, minute] = (typeof given === 'string' && TIME_OF_DAY.exec(given.trim())) || [];
  return hour === undefined ? undefined : (Number(hour) * 60 + Number(minute)) * MINUTE_MS;
}

/** The first such time of day after `from`, on the wall clock, with its instants that are still to come. */
export function nextTimeOfDay(time: number, from: number, zone: TimeZone) {
  const now = zone.wallClock(from);
  const today = Math.floor(now / DAY_MS) * DAY_MS + time;
  const toCome = (wallClock: number): number[] =>
    zone.instantsOf(wallClock).filter((instant) => instant > from);
  const wallClock = today > now || toCome(today).length > 0 ? today : today + DAY_MS;
  return { wallClock, instants: toCome(wallClock) };
}
