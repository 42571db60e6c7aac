import { wrongCall } from '../../base/errors.js';
import { listed } from '../../base/words.js';

const ALONE = 'AT BE BG CH CZ EE ES FI FR GR HR HU LT LV ME NL PL PT RO RS SI SK'.split(' ');

/** The markets whose prices Energy-Charts has, by country. */
// prettier-ignore
const BIDDING_ZONES = new Map<string, readonly string[]>([
  ...ALONE.map((country) => [country, [country]] as const),
  ['DE', ['DE-LU']],
  ['LU', ['DE-LU']],
  ['DK', ['DK1', 'DK2']],
  ['IT', ['IT-North', 'IT-Centre-North', 'IT-Centre-South', 'IT-South', 'IT-Calabria', 'IT-Sardinia', 'IT-Sicily']],
  ['NO', ['NO1', 'NO2', 'NO3', 'NO4', 'NO5']],
  ['SE', ['SE1', 'SE2', 'SE3', 'SE4']],
]);

/** Until then Germany, Austria and Luxembourg had one price. */
export const AUSTRIA_LEFT = Date.UTC(2018, 8, 30, 22);

export const biddingZonesOf = (country: string): readonly string[] => BIDDING_ZONES.get(country) ?? [];

/** What today's bidding zone was, or was part of, at a time. */
export const biddingZoneAt = (today: string, time: number): string =>
  time < AUSTRIA_LEFT && (today === 'DE-LU' || today === 'AT') ? 'DE-AT-LU' : today;

/** In the publisher's spelling. */
export function parseBiddingZones(given: readonly string[]): string[] {
  const all = [...new Set([...BIDDING_ZONES.values()].flat())].sort();
  const names = given.map((text) => {
    const name = all.find((each) => each.toUpperCase() === text.toUpperCase());
    if (name) return name;
    const near = biddingZonesOf(text.slice(0, 2).toUpperCase());
    throw wrongCall(
      `--bidding-zone "${text}" is not a bidding zone`,
      `use one of ${listed(near.length > 0 ? near : all, 100)}`,
    );
  });
  for (const [country, own] of BIDDING_ZONES) {
    if (own.filter((name) => names.includes(name)).length < 2) continue;
    throw wrongCall(
      `--bidding-zone is given twice for ${country}, and a zone has one price`,
      `name one. For another, ingest day-ahead:${country} by itself, with --as and an id of its own`,
    );
  }
  return names;
}
