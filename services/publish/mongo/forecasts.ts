import type { Forecast } from '../../report/browser/figures.js';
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

/** Each goes in its zone's document of `recent_hours`, since a new collection would take a name from users' jobs. */
export async function publishForecasts(
  { database, notLater }: Fence,
  forecasts: readonly Forecast[],
): Promise<void> {
  await database.collection<{ _id: string }>('recent_hours').bulkWrite([
    {
      updateMany: {
        filter: { _id: { $nin: forecasts.map(({ zone }) => zone) }, ...notLater },
        update: { $unset: { forecast: '' } },
      },
    },
    ...forecasts.map((forecast, index) => ({
      updateOne: {
        filter: { _id: forecast.zone, ...notLater },
        update: { $set: { forecast: documentOf(forecast, index + 1) } },
      },
    })),
  ]);
}
