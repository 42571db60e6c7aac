// A site's own time, in which its days, months and period are counted.
import { DAY_MS } from '../../base/durations.js';
import { periodOf } from '../../base/period-options.js';
import type { Period } from '../../base/periods.js';
import { TimeZone } from '../../base/time-zone.js';
import type { SiteOptions } from './options.js';
import type { Site } from './site.js';

/** Each has learnt its offsets from Intl, which takes longer than reading a meter. */
const known = new Map<string, TimeZone>();
const named = (name: string): TimeZone => known.get(name) ?? known.set(name, new TimeZone(name)).get(name)!;

const timeZones = () => import('../../lake/time-zones.js');

/** What a `tz` means at a site in this zone. */
export async function timeZoneIn(zone: string, tz: string | undefined): Promise<TimeZone | undefined> {
  if (tz === undefined) return undefined;
  return named(tz.toLowerCase() === 'local' ? (await timeZones()).localTimeZone(zone, 2).name : tz);
}

/** Its rows' `tz`. With none it is UTC for a lone meter, and the zone's own time in a table of sites. */
export async function clockOf({ zone, rows }: Site, byDate: boolean): Promise<TimeZone> {
  const stated = await Promise.all(rows.map(({ options }) => timeZoneIn(zone, options.tz)));
  // A fixed offset is more likely that of a file than of a site.
  const clock = stated.find((each) => each && !each.isFixed) ?? stated.find(Boolean);
  if (clock || rows[0]!.line === undefined) return clock ?? named('UTC');
  const matters = byDate || rows.some(({ options }) => (options.from ?? options.to) !== undefined);
  return matters ? (await timeZoneIn(zone, 'local'))! : named((await timeZones()).timeZoneOf(zone) ?? 'UTC');
}

/** `from` and `to` as instants. A row's own may lie outside the command's, which leaves nothing. */
export function boundsOf({ from, to }: SiteOptions, clock: TimeZone): Period {
  const instantOf = (midnight: number) =>
    Number.isFinite(midnight)
      ? (clock.instantsOf(midnight)[0] ?? midnight - clock.offsetAt(midnight - DAY_MS))
      : midnight;
  return {
    from: instantOf(periodOf({ from })?.from ?? -Infinity),
    until: instantOf(periodOf({ to })?.until ?? Infinity),
  };
}
