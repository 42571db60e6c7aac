import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../services/base/durations.js';
import { clockText, TimeZone } from '../services/base/time-zone.js';
import { Random } from '../services/commands/sample/random.js';
import { zoneAt } from '../services/commands/sample/zones.js';

const QUARTER_HOUR = 15 * MINUTE_MS;
const TIME_ZONES = ['Rome', 'London', 'Berlin', 'Helsinki', 'Madrid', 'Lisbon'].map(
  (city) => new TimeZone(`Europe/${city}`),
);
export const SITE_ZONES = TIME_ZONES.length;

/** As utilities write a time: in UTC, with its offset, or by the local clock alone. */
const SPELLINGS: ((time: number, zone: TimeZone) => string)[] = [
  (time) => `${new Date(time).toISOString().slice(0, 19)}Z`,
  (time, zone) => new Date(zone.wallClock(time)).toISOString().slice(0, 19) + zone.offsetText(time),
  (time, zone) => clockText(zone.wallClock(time)),
];

/** The quarter-hours of the local year 2024, each with its time as written and the load that is usual then. */
function yearOf(zone: TimeZone, spell: (typeof SPELLINGS)[number]): { text: string; load: number }[] {
  const [from] = zone.instantsOf(Date.UTC(2024, 0)) as [number];
  return Array.from({ length: (366 * DAY_MS) / QUARTER_HOUR }, (_, row) => {
    const time = from + row * QUARTER_HOUR;
    const local = zone.wallClock(time);
    const daytime = Math.max(0, -Math.cos((2 * Math.PI * (local - HOUR_MS)) / DAY_MS));
    const isWeekend = new Date(local).getUTCDay() % 6 === 0;
    return { text: spell(time, zone), load: 0.4 + daytime * (isWeekend ? 0.2 : 1) };
  });
}

/** Writes a meter file for each site, and gives the lines of their table, with its header. */
export async function writeSiteMeters(folder: string, count: number): Promise<string[]> {
  const years = SPELLINGS.flatMap((spell) => TIME_ZONES.map((zone) => yearOf(zone, spell)));
  const table = ['site,file,zone,tz'];
  for (let at = 0; at < count; at++) {
    const site = `site-${String(at + 1).padStart(4, '0')}`;
    // From a shop to a small factory.
    const size = 2 + ((at * 37) % 200);
    const random = new Random(site);
    const lines = years[at % years.length]!.map(
      ({ text, load }) => `${text},${(size * load * (0.85 + 0.3 * random.next())).toFixed(3)}\n`,
    );
    await writeFile(join(folder, `${site}.csv`), `Time,Consumption (kWh)\n${lines.join('')}`);
    table.push(`${site},${site}.csv,${zoneAt(at % SITE_ZONES).id},${TIME_ZONES[at % SITE_ZONES]!.name}`);
  }
  return table;
}
