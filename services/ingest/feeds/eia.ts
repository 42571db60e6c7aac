import { DAY_MS } from '../../runtime/durations.js';
import type { Period } from '../../runtime/periods.js';
import { listed } from '../../runtime/words.js';
import { Authority } from './eia-authority.js';
import { readBalance } from './eia-rows.js';
import { LARGE_AUTHORITIES, sumOfAuthorities } from './eia-sum.js';
import { authorityOf, EIA_ZONES } from './eia-zones.js';
import { US_FACTORS } from './factors.js';
import type { Feed, FeedClient } from './feed.js';
import { HourNotices } from './hour-notices.js';
import { hourOfMix } from './mix.js';
import { SURROUNDING_DAYS } from './surrounding-days.js';

const FOLDER = 'https://www.eia.gov/electricity/gridmonitor/sixMonthFiles';
// Earlier files have no generation by fuel.
const FIRST = Date.UTC(2018, 6);
const PADDING_MS = SURROUNDING_DAYS * DAY_MS;
const CISO_STAMPS_SOUND_FROM = Date.UTC(2022, 6);

function halfYearOf(time: number): Period {
  const date = new Date(time);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() < 6 ? 0 : 6];
  return { from: Date.UTC(year, month), until: Date.UTC(year, month + 6) };
}

function halfYearsOver({ from, until }: Period): Period[] {
  const halves: Period[] = [];
  for (let time = from; time < until; time = halves.at(-1)!.until) halves.push(halfYearOf(time));
  return halves;
}

function fileNameOf({ from }: Period): string {
  const date = new Date(from);
  return `EIA930_BALANCE_${date.getUTCFullYear()}_${date.getUTCMonth() === 0 ? 'Jan_Jun' : 'Jul_Dec'}.csv`;
}

async function readAuthorities(only: string | undefined, period: Period, client: FeedClient) {
  // A file starts at local midnight, so the one before has a half year's first hours, and the days before them.
  const files = halfYearsOver({ from: Math.max(FIRST, period.from - PADDING_MS), until: period.until });
  const window = {
    from: halfYearOf(period.from).from - 2 * PADDING_MS,
    until: halfYearOf(period.until - 1).until + DAY_MS,
  };
  const authorities = new Map<string, Authority>();
  const absent: string[] = [];
  for (const half of files) {
    const url = `${FOLDER}/${fileNameOf(half)}`;
    const path = await client.file(url);
    if (path !== undefined) {
      await readBalance({ url, path }, only, (row) => {
        if (!authorities.has(row.authority))
          authorities.set(row.authority, new Authority(row.authority, window));
        authorities.get(row.authority)!.add(row);
      });
    } else if (half.until > period.from) absent.push(fileNameOf(half));
  }
  return { authorities, absent };
}

/** What the reader of a zone's figures should know, whatever the hour. */
function caveatsOf(
  only: string | undefined,
  found: ReadonlyMap<string, Authority>,
  period: Period,
): string[] {
  const caveats: string[] = [];
  if (found.has('CISO')) caveats.push(`CISO's "Other Fuel Sources" are taken for batteries, and left out.`);
  if (only === 'PJM' || (only === 'CISO' && period.from < CISO_STAMPS_SOUND_FROM)) {
    caveats.push(`${only} is known to have stamped some hours wrongly. They are taken as EIA gives them.`);
  }
  const unlisted = only ? [] : LARGE_AUTHORITIES.filter((code) => !found.has(code));
  if (unlisted.length > 0)
    caveats.push(`US lacks ${listed(unlisted)}, for which EIA's file has no rows at all.`);
  return caveats;
}

export const eia: Feed = {
  name: 'eia',
  pace: { burst: 2, everyMs: 1000 },
  // A file grows once a day, at no fixed hour.
  newsEveryMs: DAY_MS / 2,
  first: FIRST,
  zones: EIA_ZONES,

  split: (_zone, period) =>
    halfYearsOver(period).map(({ from, until }) => ({
      from: Math.max(from, period.from),
      until: Math.min(until, period.until),
    })),

  async fetch(zone, period, client) {
    const only = authorityOf(zone);
    const { authorities, absent } = await readAuthorities(only, period, client);
    const all = only
      ? (authorities.get(only)?.hours() ?? [])
      : sumOfAuthorities(authorities.values(), period);
    const notices = new HourNotices(zone.id, period);
    const hours = all
      .filter(({ datetime }) => datetime >= period.from && datetime < period.until)
      .map(({ datetime, mix, findings, isImputed }) => {
        for (const finding of findings) notices.add(datetime, finding);
        return hourOfMix(datetime, mix, US_FACTORS, isImputed);
      });
    return {
      hours,
      notices: [
        ...absent.map((name) => `EIA has no file ${name}.`),
        ...notices.list(),
        ...(hours.length > 0 ? caveatsOf(only, authorities, period) : []),
      ],
    };
  },
};
