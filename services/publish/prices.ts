import { DAY_MS, HOUR_MS } from '../base/durations.js';
import { inOnePiece, meanOf } from '../forecast/plans.js';
import { readDayAhead } from '../lake/day-ahead.js';
import type { Snapshot } from '../lake/snapshot.js';
import { type Figure, type Forecast, type Prices, WEEK_HOURS } from '../report/browser/figures.js';

/** Tomorrow's prices end less than this after they appear. */
export const PRICES_AHEAD_MS = 2 * DAY_MS;

const orNull = (price: number): Figure => (Number.isNaN(price) ? null : price);

/** Of each zone that has a forecast or its refusal, and a price since its last week began. */
export async function pricesOf(snapshot: Snapshot, forecasts: readonly Forecast[]): Promise<Prices[]> {
  const all: Prices[] = [];
  for (const forecast of forecasts) {
    const { zone, newest, made } = forecast;
    const span = { from: newest - (WEEK_HOURS - 1) * HOUR_MS, until: made + PRICES_AHEAD_MS };
    const dayAhead = await readDayAhead(snapshot, zone, span, true);
    if (!dayAhead?.prices) continue;
    const { biddingZone, credit } = dayAhead.prices;
    const start = dayAhead.firstHour * HOUR_MS;
    const best =
      'best' in forecast
        ? meanOf(dayAhead.price, start, inOnePiece(forecast.best.start, forecast.best.hours))
        : NaN;
    all.push({
      zone,
      biddingZone,
      credit,
      start,
      hours: Array.from(dayAhead.price, orNull),
      best: orNull(best),
    });
  }
  return all;
}
