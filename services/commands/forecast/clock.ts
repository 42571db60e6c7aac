// The one clock that `when` reads its times on, and answers in.
import { DAY_MS } from '../../base/durations.js';
import { type GridlakeError, wrongCall } from '../../base/errors.js';
import { parseIso } from '../../base/iso-time.js';
import { TimeZone } from '../../base/time-zone.js';
import { type Grid, timeZoneFor } from '../../lake/grid.js';
import type { AheadOptions } from './ask.js';

/** Each zone's clock, or why it has none. */
export type Clocks = PromiseSettledResult<TimeZone>[];

const DAYS_COMPARED = [0, 1, 2, 3, 4];

export const lacksOffset = (given: string | Date | undefined): boolean =>
  typeof given === 'string' && given !== 'now' && parseIso(given)?.offset === undefined;

const found = (clocks: Clocks): TimeZone[] =>
  clocks.flatMap((clock) => (clock.status === 'fulfilled' ? clock.value : []));

/** The clock that `--tz` names, or else UTC. Only `local` can fail for one zone and not for another. */
export async function givenClock(options: AheadOptions, zones: readonly string[]) {
  if (options.tz?.toLowerCase() !== 'local') return { clock: new TimeZone(options.tz), clocks: [] as Clocks };
  const clocks: Clocks = [];
  for (const zone of zones)
    clocks.push(...(await Promise.allSettled([timeZoneFor({ ...options, zones: [zone] })])));
  const names = [...new Set(found(clocks).map(({ name }) => name))];
  if (names.length > 1)
    throw wrongCall(`--tz local could be ${names.join(' or ')}`, `name one, as in --tz ${names[0]}`);
  return { clock: found(clocks)[0] ?? new TimeZone(), clocks };
}

async function clockOfZone(zone: Grid | string): Promise<TimeZone> {
  if (typeof zone !== 'string' && zone.summary.basis === 'generated') return new TimeZone();
  const id = typeof zone === 'string' ? zone : zone.zone;
  const { localTimeZone } = await import('../../lake/time-zones.js');
  try {
    return localTimeZone(id);
  } catch (error) {
    throw wrongCall(
      `${id} has no single known time zone, so a time without an offset is unclear`,
      (error as GridlakeError).details.fix!,
    );
  }
}

/**
 * The zones' own clock, for times with no offset and no `--tz`. A load has one deadline wherever it runs, so their clocks
 * must agree in the days after each of `times`. A zone that could not be read is given by its id.
 */
export async function ownClock(zones: readonly (Grid | string)[], times: readonly number[]) {
  const clocks: Clocks = await Promise.allSettled(zones.map(clockOfZone));
  const [clock = new TimeZone(), ...others] = found(clocks);
  const days = times.flatMap((time) => DAYS_COMPARED.map((day) => time + day * DAY_MS));
  const other = others.find((each) => days.some((day) => each.offsetAt(day) !== clock.offsetAt(day)));
  if (other)
    throw wrongCall(
      `the zones keep different clocks, so a time without an offset could be in ${clock.name} or ${other.name}`,
      `name one, as in --tz ${clock.name}`,
    );
  return { clock, clocks };
}

export function throwIfFailed(result: PromiseSettledResult<unknown> | undefined): void {
  if (result?.status === 'rejected') throw result.reason;
}
