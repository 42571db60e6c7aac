import { DAY_MS, HOUR_MS } from '../base/durations.js';
import type { Advice } from '../forecast/outlook.js';
import { type DayAhead, readDayAhead } from '../lake/day-ahead.js';
import type { Snapshot } from '../lake/snapshot.js';
import { type Figure, type Forecast, type Prices, WEEK_HOURS } from '../report/browser/figures.js';

/** Tomorrow's prices end less than this after they appear. */
const AHEAD_MS = 2 * DAY_MS;

/** Each hour counts for the part of it that the window covers. */
function meanPrice({ firstHour, price }: DayAhead, { start, hours }: Advice): Figure {
  const [from, until] = [start / HOUR_MS, start / HOUR_MS + hours];
  let sum = 0;
  for (let hour = Math.floor(from); hour < until; hour++)
    sum += (Math.min(until, hour + 1) - Math.max(from, hour)) * (price[hour - firstHour] ?? NaN);
  return Number.isNaN(sum) ? null : sum / hours;
}

/** Of each zone that has a forecast or its refusal, and a price since its last week began. */
export async function pricesOf(snapshot: Snapshot, forecasts: readonly Forecast[]): Promise<Prices[]> {
  const all: Prices[] = [];
  for (const forecast of forecasts) {
    const { zone, newest, made } = forecast;
    const span = { from: newest - (WEEK_HOURS - 1) * HOUR_MS, until: made + AHEAD_MS };
    const dayAhead = await readDayAhead(snapshot, zone, span, true);
    if (!dayAhead?.prices) continue;
    const { biddingZone, credit } = dayAhead.prices;
    const hours = Array.from(dayAhead.price, (price) => (Number.isNaN(price) ? null : price));
    const best = 'best' in forecast ? meanPrice(dayAhead, forecast.best) : null;
    all.push({ zone, biddingZone, credit, start: dayAhead.firstHour * HOUR_MS, hours, best });
  }
  return all;
}
