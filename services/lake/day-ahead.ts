import type { TextColumn } from '../base/columns/batch.js';
import { numbersOf } from '../base/columns/reshape.js';
import { DAY_MS, HOUR_MS, hourOf } from '../base/durations.js';
import type { Period } from '../base/periods.js';
import { TimeZone } from '../base/time-zone.js';
import { countryOfZone } from './datasets.js';
import { type Manifest, partsOf } from './manifest.js';
import { PublicView } from './public-view.js';
import { datasetFiles } from './scope.js';
import type { Snapshot } from './snapshot.js';
import { scanHours } from './stretches.js';
import { timeZoneOf } from './time-zones.js';

/** A zone's day-ahead figures, with a cell for every hour from `firstHour` (counted from 1970). NaN stands for none. */
export interface DayAhead {
  firstHour: number;
  /** EUR/MWh, the mean of the hour. */
  price: Float64Array;
  /** The operators' forecasts, in MW. Wind is onshore and offshore together. */
  solar: Float64Array;
  wind: Float64Array;
  /** Where there are prices. */
  prices?: { biddingZone: string; credit: string; isPrivate: boolean };
}

const MARKET_TIME_ZONE = 'Europe/Brussels';
/** Offshore wind that has had no forecast for longer than this is taken not to exist, and is no longer a gap. */
const LONGEST_OFFSHORE_GAP_HOURS = 7 * 24;

// prettier-ignore
const COLUMNS = [
  'price_eur_mwh', 'solar_mw', 'wind_onshore_mw', 'wind_offshore_mw', 'bidding_zone', 'price_licence', 'price_is_private',
] as const;

const clocks = new Map<string, TimeZone>();

/** The end of today on that clock, or of tomorrow once it shows `hour`. */
function endOfPublished(at: number, timeZone: string, hour: number): number {
  const clock = clocks.get(timeZone) ?? clocks.set(timeZone, new TimeZone(timeZone)).get(timeZone)!;
  const midnight = (Math.floor((clock.wallClock(at) - hour * HOUR_MS) / DAY_MS) + 2) * DAY_MS;
  return Math.floor(clock.instantsOf(midnight, true)[0]! / HOUR_MS);
}

/**
 * The first hour (counted from 1970) that had not been published at `at`: prices appear at 13:00 Central European time
 * for the next day, and forecasts at 18:00 in the zone's own time.
 */
export const publishedUntil = (at: number, zone: string): { price: number; forecasts: number } => ({
  price: endOfPublished(at, MARKET_TIME_ZONE, 13),
  forecasts: endOfPublished(at, timeZoneOf(zone) ?? MARKET_TIME_ZONE, 18),
});

/** From a zone's first day-ahead hour to the end of its last. */
export function dayAheadSpan(manifest: Manifest, zone: string): Period | undefined {
  const spans = partsOf(manifest, 'day_ahead', countryOfZone(zone))
    .flatMap((part) => manifest.parts.day_ahead[part]!.zones)
    .filter((span) => span.zone === zone);
  return spans[0] && { from: spans[0].first, until: spans.at(-1)!.last + HOUR_MS };
}

/** Undefined if the lake has none for the zone. With `isPublic`, private prices are left out. */
export async function readDayAhead(
  snapshot: Snapshot,
  zone: string,
  span: Period,
  isPublic: boolean,
): Promise<DayAhead | undefined> {
  // Leaving them out here gives the same, and spares the view its copy of the files.
  if (snapshot instanceof PublicView) return readDayAhead(snapshot.whole, zone, span, true);
  await snapshot.open('day_ahead');
  const held = dayAheadSpan(snapshot.manifest, zone);
  if (!held) return undefined;
  const firstHour = hourOf(Math.max(span.from, held.from)) / HOUR_MS;
  const length = Math.max(0, Math.ceil(Math.min(span.until, held.until) / HOUR_MS) - firstHour);
  const blank = (): Float64Array => new Float64Array(length).fill(NaN);
  const figures: DayAhead = { firstHour, price: blank(), solar: blank(), wind: blank() };
  const period = { from: (firstHour - LONGEST_OFFSHORE_GAP_HOURS) * HOUR_MS, until: span.until };
  const { files } = await datasetFiles(snapshot, 'day_ahead', { format: 'parquet', zones: [zone], period });
  let lastOffshore = -Infinity;
  const biddingZones = new Set<string>();
  let terms: { licence: string; isPrivate: boolean } | undefined;
  try {
    for (const file of files) {
      for await (const { batch, stretches } of scanHours(await snapshot.localFile(file), COLUMNS, zone)) {
        const [price, solar] = [numbersOf(batch, 'price_eur_mwh'), numbersOf(batch, 'solar_mw')];
        const [onshore, offshore] = [
          numbersOf(batch, 'wind_onshore_mw'),
          numbersOf(batch, 'wind_offshore_mw'),
        ];
        const isPrivate = numbersOf(batch, 'price_is_private');
        const textAt = (name: (typeof COLUMNS)[number], row: number): string => {
          const { codes, values } = batch.columns[name] as TextColumn;
          return values[codes[row]!]!;
        };
        for (const { start, end, first } of stretches) {
          for (let row = start, at = first / HOUR_MS - firstHour; row < end && at < length; row++, at++) {
            if (!Number.isNaN(offshore[row])) lastOffshore = at;
            if (at < 0) continue;
            figures.solar[at] = solar[row]!;
            figures.wind[at] =
              onshore[row]! + (at - lastOffshore > LONGEST_OFFSHORE_GAP_HOURS ? 0 : offshore[row]!);
            if (Number.isNaN(price[row]) || (isPublic && isPrivate[row] === 1)) continue;
            figures.price[at] = price[row]!;
            biddingZones.add(textAt('bidding_zone', row));
            // The strictest terms hold for all.
            if (terms?.isPrivate) continue;
            terms = {
              licence: textAt('price_licence', row),
              isPrivate: isPrivate[row] === 1,
            };
          }
        }
      }
    }
  } catch (error) {
    await snapshot.blameDamage(files, error);
  }
  if (!terms) return figures;
  // A market may have been split meanwhile, as Germany's was from Austria's.
  const biddingZone = [...biddingZones].join(', then ');
  const { licence, isPrivate } = terms;
  return {
    ...figures,
    prices: { biddingZone, isPrivate, credit: `Prices through Energy-Charts.info: ${licence}` },
  };
}
