import { DAY_MS } from '../../base/durations.js';
import { TimeZone } from '../../base/time-zone.js';
import { textArgument, wrongArgument } from './arguments.js';
import { epochMillis, timeOfMillis } from './cast.js';

/** Converts between instants and wall-clock times, which are held as if they were UTC. */
export interface Clock {
  local(instant: string, spark: boolean): string;
  /** Of a time that the clocks repeat, the first. */
  instant(local: string, spark: boolean): string;
}

export const later = (time: string, millis: number | string, spark: boolean): string =>
  millis === 0 ? time : timeOfMillis(`${epochMillis(time, spark)} + (${millis})`, spark);

function zoneOf(owner: string, name: string | undefined): TimeZone {
  try {
    return new TimeZone(name === undefined ? name : textArgument(owner, 'a time zone', name));
  } catch {
    throw wrongArgument(owner, 'a time zone such as Europe/Rome, +01:00 or UTC', name);
  }
}

export function clockOf(owner: string, name: string | undefined): Clock {
  const zone = zoneOf(owner, name);
  if (zone.isFixed) {
    const offset = zone.offsetAt(0);
    return {
      local: (time, spark) => later(time, offset, spark),
      instant: (time, spark) => later(time, -offset, spark),
    };
  }
  // Intl's spelling, which has no quote in it. Spark minds the letter case.
  const id = `'${new Intl.DateTimeFormat('en-US', { timeZone: name }).resolvedOptions().timeZone}'`;
  const local: Clock['local'] = (time, spark) =>
    spark ? `from_utc_timestamp(${time}, ${id})` : `timezone(${id}, make_timestamptz(epoch_us(${time})))`;
  function instant(time: string, spark: boolean): string {
    if (spark) return `to_utc_timestamp(${time}, ${id})`;
    // DuckDB takes the second of a repeated time, so the offset of the day before is tried first.
    const early = `epoch_ms(epoch_ms(timezone(${id}, ${time} - INTERVAL 1 DAY)) + ${DAY_MS})`;
    return `CASE WHEN ${local(early, false)} = ${time} THEN ${early} ELSE make_timestamp(epoch_us(timezone(${id}, ${time}))) END`;
  }
  return { local, instant };
}
