import { DAY_MS, MINUTE_MS } from '../../base/durations.js';
import { wrongCall } from '../../base/errors.js';
import { hasDay, parseIso } from '../../base/iso-time.js';
import { clockText, type TimeZone } from '../../base/time-zone.js';

const TIME_OF_DAY = /^([01]?\d|2[0-3]):([0-5]\d)$/;

/** "2024-10-27 02:00". */
export const localText = (time: number, zone: TimeZone): string => clockText(zone.wallClock(time));

function onlyInstant(flag: string, wallClock: number, instants: number[], zone: TimeZone): number {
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
export function instantOf(flag: string, given: string | Date, zone: TimeZone, otherForms = ''): number {
  const time = parseIso(given instanceof Date ? String(given.toJSON()) : given);
  if (!hasDay(time)) {
    throw wrongCall(
      `${flag} "${String(given)}" is not a time`,
      `write it as ${otherForms}2024-06-03T14:00 (in --tz, or else UTC) or 2024-06-03T14:00+02:00`,
    );
  }
  const { from, offset } = time;
  return offset === undefined ? onlyInstant(flag, from, zone.instantsOf(from), zone) : from - offset;
}

export const timeOfAsking = (at: string | Date | undefined, zone: TimeZone): number =>
  at === undefined || at === 'now'
    ? Math.floor(Date.now() / MINUTE_MS) * MINUTE_MS
    : instantOf('--at', at, zone);

/** A time of day alone is the next such after `at`. */
export function deadlineOf(before: string | Date, at: number, zone: TimeZone): number {
  const [, hour, minute] = (typeof before === 'string' && TIME_OF_DAY.exec(before.trim())) || [];
  if (hour === undefined) return instantOf('--before', before, zone, '07:00, ');
  const now = zone.wallClock(at);
  const today = Math.floor(now / DAY_MS) * DAY_MS + (Number(hour) * 60 + Number(minute)) * MINUTE_MS;
  const toCome = (wallClock: number): number[] =>
    zone.instantsOf(wallClock).filter((instant) => instant > at);
  const wallClock = today > now || toCome(today).length > 0 ? today : today + DAY_MS;
  return onlyInstant('--before', wallClock, toCome(wallClock), zone);
}
