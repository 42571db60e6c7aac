import type { Forecast, Prices } from '../../report/browser/figures.js';
import type { ReportInputs } from '../../report/payload.js';
import { HOUR_MS } from '../../base/durations.js';
import type { Fence } from './fence.js';

function documentOf(forecast: Forecast, rank: number) {
  const head = { rank, made: new Date(forecast.made) };
  if ('refusal' in forecast) return { ...head, refusal: forecast.refusal };
  const { start, hours, expected, now, startNow, chance } = forecast.best;
  return {
    ...head,
    ...(forecast.warnings.length > 0 && { warnings: forecast.warnings }),
    ...(forecast.credit && { credit: forecast.credit }),
    hours: forecast.hours.map(({ datetime, ...figures }) => ({ date: new Date(datetime), ...figures })),
    best: {
      start: new Date(start),
      end: new Date(start + hours * HOUR_MS),
      expected,
      now,
      start_now: startNow,
      chance,
    },
  };
}

const pricesDocumentOf = ({ biddingZone, credit, start, hours, best }: Prices) => ({
  bidding_zone: biddingZone,
  credit,
  hours: hours.flatMap((price, hour) =>
    price === null ? [] : { date: new Date(start + hour * HOUR_MS), price_eur_mwh: price },
  ),
  best_eur_mwh: best,
});

/** Each goes with its prices in its zone's document of `recent_hours`, since a new collection would take a name from users' jobs. */
export async function publishForecasts(
  { database, notLater }: Fence,
  { forecasts, prices }: Pick<ReportInputs, 'forecasts' | 'prices'>,
): Promise<void> {
  await database.collection<{ _id: string }>('recent_hours').bulkWrite([
    {
      updateMany: {
        filter: { _id: { $nin: forecasts.map(({ zone }) => zone) }, ...notLater },
        update: { $unset: { forecast: '', prices: '' } },
      },
    },
    ...forecasts.map((forecast, index) => {
      const own = prices.find(({ zone }) => zone === forecast.zone);
      const $set = { forecast: documentOf(forecast, index + 1) };
      const update = own
        ? { $set: { ...$set, prices: pricesDocumentOf(own) } }
        : { $set, $unset: { prices: '' as const } };
      return { updateOne: { filter: { _id: forecast.zone, ...notLater }, update } };
    }),
  ]);
}
