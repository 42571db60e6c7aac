import { HOUR_MS, hourOf, MINUTE_MS } from '../../../base/durations.js';
import { nextTimeOfDay } from '../../../base/time-zone.js';
import { counted, timesIn100 } from '../../../base/words.js';
import { advise } from '../../../forecast/advice.js';
import { defaultHours, lengthOf, meanOf } from '../../../forecast/plans.js';
import { DETAILED_ZONES, type Figures } from '../figures.js';
import { type Clock, clockOf } from '../local-time.js';
import { heldHours } from './held-hours.js';
import type { Load, Source, Start } from './source.js';

export const RUN_AGAIN = 'Run gridlake again for a new one.';

export const endOfForecast = (reach: number, clock: Clock): string =>
  `This file’s forecast ${Date.now() < reach ? 'ends' : 'ended'} on ${clock.moment(reach)}`;

export function forecastIn(figures: Figures, zone: string) {
  const forecast = figures.payload.forecasts.find((each) => each.zone === zone);
  if (!forecast)
    throw new Error(
      `This file can forecast ${DETAILED_ZONES} zones only. Use gridlake when --zone ${zone}, or gridlake serve.`,
    );
  if ('refusal' in forecast) throw new Error(forecast.refusal);
  return forecast;
}

/** As `gridlake when` would advise now, if it had nothing newer than the file's forecast. */
function bestStart(figures: Figures, zone: string, { hours, by }: Load): Start {
  const at = Date.now();
  const { hours: ahead, made, best } = forecastIn(figures, zone);
  const clock = clockOf(figures.hoursOf(zone)!.timeZone);
  const present = ahead.findIndex(({ datetime }) => datetime === hourOf(at));
  const reach = ahead.at(-1)!.datetime + HOUR_MS;
  const ending = endOfForecast(reach, clock);
  if (at < ahead[0]!.datetime) throw new Error('This file was made later than this device’s clock shows.');
  if (at + lengthOf(hours) > reach) throw new Error(`${ending}. ${RUN_AGAIN}`);

  const [hour, minute] = by?.split(':').map(Number) ?? [];
  const next = by && nextTimeOfDay(hour! * HOUR_MS + minute! * MINUTE_MS, at, clock);
  if (next && next.instants.length !== 1)
    throw new Error(`The clocks change at ${by}. Choose another deadline.`);
  const deadline = next ? next.instants[0]! : at + lengthOf(defaultHours(hours));
  if (at + lengthOf(hours) > deadline)
    throw new Error(`A load of ${counted(hours, 'hour')} cannot end before ${clock.moment(deadline)}.`);

  const { plan, atOnce, intensities } = advise(
    { at, expected: (step) => ahead[present + step]!.carbon_intensity },
    { hours, earliest: at, deadline: Math.min(deadline, reach) },
  );
  const start = plan[0]!.from;
  // The past errors are not in the file, so the odds are known for the one plan that it was made with.
  const chance =
    hourOf(made) === hourOf(at) && best.start === start && best.hours === hours ? best.chance : null;
  return {
    start,
    isNow: start === at,
    expected: meanOf(intensities, at, plan),
    atOnce: meanOf(intensities, at, atOnce),
    odds: chance === null ? undefined : timesIn100(chance),
    notes: deadline > reach ? [`${ending}, so later starts were not compared.`] : [],
  };
}

const later = <Value>(answer: () => Value): Promise<Value> => Promise.resolve().then(answer);

export const fileSource = (figures: Figures): Source => ({
  hours: (question) => later(() => heldHours(figures, question)),
  forecast: (zone) => later(() => forecastIn(figures, zone).hours),
  bestStart: (zone, load) => later(() => bestStart(figures, zone, load)),
});
