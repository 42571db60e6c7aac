import { readDayAhead } from '../lake/day-ahead.js';
import { OPERATORS_CREDIT } from '../lake/provenance.js';
import { readZoneHours } from '../lake/zone-hours.js';
import type { ZoneSummary } from '../lake/manifest.js';
import type { Snapshot } from '../lake/snapshot.js';
import { DAY_MS, HOUR_MS } from '../base/durations.js';
import { advise, chanceOfSaving } from './advice.js';
import { Forecast, type ForecastHour } from './forecast.js';
import { Forecaster } from './forecaster.js';
import { type History, historyStart, hourOf, isStale, staleness } from './history.js';
import { meanOf } from './plans.js';

export type { ForecastHour };

export interface BestWindow {
  /** In epoch milliseconds. */
  start: number;
  hours: number;
  /** The mean intensity of the load from `start`, and if it is started at once. */
  expected: number;
  now: number;
  /** A later start would gain next to nothing, so `start` is the time of asking. */
  startNow: boolean;
  /** That it is cleaner than starting at once, from 0 to 1. Null with `startNow`, or if too little is known to say. */
  chance: number | null;
}

/** `newest` is the start of the newest known hour, in epoch milliseconds. `credit` names the operators if they were used. */
export type Outlook = { zone: string; newest: number } & (
  { hours: ForecastHour[]; best: BestWindow; warnings: string[]; credit?: string } | { refusal: string }
);

const HOURS = 48;
const LOAD_HOURS = 3;

/** From the manifest alone: whether a zone's newest hour is recent enough to forecast from. */
export const isRecent = ({ last }: ZoneSummary, at: number): boolean => !isStale(last, at);

/** The zone's direct intensity. */
async function readHistory(snapshot: Snapshot, zone: string, at: number): Promise<History> {
  const span = { first: historyStart(at), last: (hourOf(at) - 1) * HOUR_MS };
  const hours = await readZoneHours(snapshot, zone, span, ['carbon_intensity']);
  const dayAhead = await readDayAhead(
    snapshot,
    zone,
    { from: span.first, until: at + HOURS * HOUR_MS },
    true,
  );
  return { zone, firstHour: hourOf(span.first), intensity: hours.carbon_intensity, dayAhead };
}

const sentence = (reason: string): string => `${reason[0]!.toUpperCase()}${reason.slice(1)}.`;

function bestWindow(forecast: Forecast): BestWindow {
  const { at } = forecast;
  const advice = advise(forecast, { hours: LOAD_HOURS, earliest: at, deadline: at + DAY_MS });
  const { plan, atOnce, intensities } = advice;
  const start = plan[0]!.from;
  return {
    start,
    hours: LOAD_HOURS,
    expected: meanOf(intensities, at, plan),
    now: meanOf(intensities, at, atOnce),
    startNow: start === at,
    chance: start === at ? null : chanceOfSaving(forecast, advice),
  };
}

/** The next 48 hours of direct intensity and the best 3 hours of the next 24, as the commands give them. */
export async function readOutlook(snapshot: Snapshot, summary: ZoneSummary, at: number): Promise<Outlook> {
  const { zone, last } = summary;
  if (!isRecent(summary, at))
    return { zone, newest: last, refusal: sentence(staleness(zone, last, at).reason) };
  const forecast = new Forecaster(await readHistory(snapshot, zone, at)).from(at);
  if (!(forecast instanceof Forecast))
    return { zone, newest: forecast.newest ?? last, refusal: sentence(forecast.reason) };
  return {
    zone,
    newest: forecast.newest,
    hours: forecast.hours(HOURS),
    best: bestWindow(forecast),
    warnings: forecast.doubts,
    ...(forecast.usedOperators && { credit: OPERATORS_CREDIT }),
  };
}
