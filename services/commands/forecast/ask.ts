import { Forecast } from '../../forecast/forecast.js';
import { Forecaster } from '../../forecast/forecaster.js';
import { ageOf, historyStart, hourOf, type Obstacle, staleness } from '../../forecast/history.js';
import { HOUR_MS } from '../../base/durations.js';
import type { TimeZone } from '../../base/time-zone.js';
import { listed, roughDuration } from '../../base/words.js';
import { type Answer, basisOfTallies, HourTally, usedByForecasts } from '../answer.js';
import type { Notes } from '../notes.js';
import { text, time, type Values } from '../../base/options.js';
import { type Grid, GRID_OPTIONS, type GridOptions } from '../../lake/grid.js';
import { provenanceWarnings } from '../../lake/provenance.js';
import { localText } from './times.js';
import type { Used } from '../../lake/used.js';

/** What `forecast` and `when` share. */
export const AHEAD_OPTIONS = {
  ...GRID_OPTIONS,
  at: time(
    'The time to forecast from, as in 2024-06-03T14:00, with only the hours before it. Now by default.',
  ),
  tz: text(
    'zone',
    "The time zone of the times given and shown, UTC by default. local is the grid zone's own.",
  ),
};

export type AheadOptions = GridOptions & Values<typeof AHEAD_OPTIONS>;

/** An answer whose times a command shows in this time zone. */
export interface TimedAnswer extends Answer {
  timeZone: TimeZone;
}

const LATE_HOURS = 12;

/** Its module knows every feed, which a forecast has no other need of. */
export async function refuse(
  grid: Grid,
  obstacle: Obstacle,
  at: number,
  options: GridOptions,
): Promise<never> {
  throw (await import('./refusal.js')).refusal(grid, obstacle, at, options);
}

/** The hours that a forecast from `at` may use. */
export const pastOf = (at: number) => ({ from: historyStart(at), until: (hourOf(at) - 1) * HOUR_MS });

/** A zone's forecast, with a count of the hours that it was made from. */
export interface Ahead {
  forecast: Forecast;
  tally: HourTally;
  warnings: string[];
}

export async function askAhead(grid: Grid, options: AheadOptions, at: number): Promise<Ahead> {
  const forecast = new Forecaster(grid).from(at);
  if (!(forecast instanceof Forecast)) {
    const { last } = grid.summary;
    return refuse(grid, last < historyStart(at) ? staleness(grid.zone, last, at) : forecast, at, options);
  }
  const { known, newest } = forecast;
  const tally = new HourTally(grid);
  for (let hour = known.firstHour; hour <= hourOf(newest); hour++) tally.add(hour);
  const age = ageOf(newest, at);
  const late = `The newest hour is ${roughDuration(age)} old, so the forecast is less sure than with fresh hours.`;
  const warnings = [...(age > LATE_HOURS * HOUR_MS ? [late] : []), ...forecast.doubts, ...tally.doubts()];
  return { forecast, tally, warnings };
}

/** Each warning stands once, under the ids of its zones unless all have it. */
export function mergedWarnings(zones: readonly { zone: string; warnings: string[] }[]): string[] {
  return [...new Set(zones.flatMap(({ warnings }) => warnings))].map((warning) => {
    const ids = zones.filter(({ warnings }) => warnings.includes(warning)).map(({ zone }) => zone);
    return ids.length === zones.length ? warning : `${listed(ids)}: ${warning}`;
  });
}

/** Where the forecasts of some zones come from. It is for after their hours were asked for. Of their newest hours it gives the oldest. */
export function notesOnSources(zones: readonly Ahead[], timeZone: TimeZone): Notes {
  const [oldest] = zones.toSorted((a, b) => a.forecast.newest - b.forecast.newest);
  if (!oldest) return { basis: [], warnings: [] };
  const { newest, at } = oldest.forecast;
  const { grid } = oldest.tally;
  const start = Math.min(...zones.map(({ forecast }) => forecast.known.firstHour)) * HOUR_MS;
  const [first, last, asked] = [start, newest, at].map((time) => localText(time, timeZone));
  const age = ageOf(newest, at) === 0 ? '0 h' : roughDuration(ageOf(newest, at));
  const whose = zones.some(({ forecast }) => forecast.newest > newest)
    ? ` of ${grid.zone}, the furthest behind`
    : '';
  const tallies = zones.map(({ tally }) => tally);
  return {
    basis: basisOfTallies(tallies, `from ${first}`, timeZone.name, {
      more: `Newest hour${whose}: ${last}, ${age} old at ${asked}`,
      withOperators: zones
        .filter(({ forecast }) => forecast.usedOperators)
        .map(({ tally }) => tally.grid.zone),
    }),
    warnings: provenanceWarnings(
      grid,
      tallies.map((tally) => tally.grid.summary),
      grid.factor,
    ),
  };
}

export const usedAhead = (zones: readonly Ahead[], at: number): Used => ({
  ...usedByForecasts(
    zones.map(({ tally }) => tally),
    zones.filter(({ forecast }) => forecast.usedOperators),
  ),
  // A repeat has no start to wait for.
  pinned: { at: new Date(at), wait: undefined },
});
