import { Forecast } from '../../forecast/forecast.js';
import { Forecaster } from '../../forecast/forecaster.js';
import {
  ageOf,
  type History,
  historyStart,
  hourOf,
  type Obstacle,
  staleness,
} from '../../forecast/history.js';
import { HOUR_MS } from '../../runtime/durations.js';
import type { TimeZone } from '../../runtime/time-zone.js';
import { counted, roughDuration } from '../../runtime/words.js';
import { type Answer, HourTally, share } from '../answer.js';
import { type Grid, type GridOptions, intensityAt, readGrid } from '../grid.js';
import { localText } from './times.js';

export interface AheadOptions extends GridOptions {
  /** The time to forecast from, now by default. Only the hours that have ended by then are used. */
  at?: string | Date;
  /** Of times without an offset: a name such as `Europe/Rome`, an offset, or `local` for the zone's own time. */
  tz?: string;
}

/** An answer whose times a command shows in this time zone. */
export interface TimedAnswer extends Answer {
  timeZone: TimeZone;
}

const RECENT_HOURS = 28 * 24;
const LATE_HOURS = 12;
const SHORT_DAYS = 90;

/** Its module knows every feed, which a forecast has no other need of. */
export async function refuse(
  grid: Grid,
  obstacle: Obstacle,
  at: number,
  options: GridOptions,
): Promise<never> {
  throw (await import('./refusal.js')).refusal(grid, obstacle, at, options);
}

function zerosLeftOut(grid: Grid, known: History | undefined, firstHour: number, at: number): string | false {
  let zeros = 0;
  for (let hour = firstHour; hour < hourOf(at); hour++)
    if (intensityAt(grid, hour) === 0 && known?.intensity[hour - known.firstHour] !== 0) zeros++;
  return (
    zeros > 0 &&
    `${counted(zeros, 'recent hour')} of exactly 0 counted as missing, since this grid is never near 0.`
  );
}

/** What the last four weeks leave in doubt, since they matter most. */
function doubtsOf(grid: Grid, { known, newest, at, fittedDays }: Forecast): string[] {
  const recent = known.intensity.subarray(-RECENT_HOURS);
  const firstHour = hourOf(newest) + 1 - recent.length;
  const missing = recent.filter(Number.isNaN).length;
  return [
    ageOf(newest, at) > LATE_HOURS * HOUR_MS &&
      `The newest hour is ${roughDuration(ageOf(newest, at))} old, so the forecast is less sure than with fresh hours.`,
    fittedDays < SHORT_DAYS &&
      `The fit has only ${counted(fittedDays, 'day')}. It is better with a year or more.`,
    missing > recent.length / 4 && `Of the last four weeks, ${share(missing, recent.length)} is missing.`,
    zerosLeftOut(grid, known, firstHour, at),
  ].filter((doubt) => doubt !== false);
}

/** The zone's forecast from `at`, with what it rests on. */
export async function askAhead(options: AheadOptions, at: number, timeZone: TimeZone) {
  const grid = await readGrid(options, { from: historyStart(at), until: (hourOf(at) - 1) * HOUR_MS });
  const forecast = new Forecaster(grid).from(at);
  if (!(forecast instanceof Forecast)) {
    const { last } = grid.summary;
    const obstacle = last < historyStart(at) ? staleness(grid.zone, last, at) : forecast;
    const zeros = zerosLeftOut(grid, undefined, hourOf(forecast.newest ?? at) + 1, at);
    return refuse(
      grid,
      { ...obstacle, reason: `${obstacle.reason}${zeros ? `. ${zeros}` : ''}` },
      at,
      options,
    );
  }
  const { known, newest } = forecast;
  const tally = new HourTally(grid);
  for (let hour = known.firstHour; hour <= hourOf(newest); hour++) tally.add(hour);
  const [first, last, asked] = [known.firstHour * HOUR_MS, newest, at].map((time) =>
    localText(time, timeZone),
  );
  const age = ageOf(newest, at);
  const basis = [
    `Newest hour: ${last}, ${age === 0 ? '0 h' : roughDuration(age)} old at ${asked}`,
    ...tally.basis(`forecast from the hours ${first} to ${last}`, timeZone.name),
  ];
  return { forecast, basis, warnings: [...doubtsOf(grid, forecast), ...tally.warnings()] };
}
