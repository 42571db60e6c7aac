import { HOUR_MS, hourOf } from '../../base/durations.js';
import { commonPeriods, joinPeriods, type Period, periodsWithout } from '../../base/periods.js';
import { publishedUntil } from '../../lake/day-ahead.js';
import type { DayAheadState, Manifest, SeriesState } from '../../lake/manifest.js';
import { age, type Occasion, RECHECK_EVERY_MS, TICK_SLACK, UNSETTLED_MS } from '../following/plan.js';
import { AUSTRIA_LEFT } from '../publishers/bidding-zones.js';
import type { DayAheadAnswer } from '../publishers/energy-charts-day-ahead.js';
import { energyCharts } from '../publishers/energy-charts.js';
import type { DayAheadRequest } from './requests.js';

/** Offshore comes before onshore, so that a fetch which is cut off never leaves a part of the wind as all of it. */
const SERIES = ['price', 'solar', 'wind_offshore', 'wind_onshore'] as const;
export type Series = (typeof SERIES)[number];

/** One request to the publisher. */
export interface DayAheadStep {
  request: DayAheadRequest;
  series: Series;
  period: Period;
}

/** Where the lake notes a try of another bidding zone that gave no price, so that a schedule rests after it. */
export const triedKey = (biddingZone?: string): string => `price:${biddingZone}`;

/** What the lake knows of the request's zone. What it has of another grid or bidding zone counts as not fetched. */
export function stateFor({ dayAhead }: Manifest, request: DayAheadRequest): DayAheadState {
  const { grid, biddingZone, ranges } = request;
  const old = dayAhead?.[request.storedAs]?.grid === grid ? dayAhead[request.storedAs] : undefined;
  const { [triedKey(biddingZone)]: tried, ...series } = old?.series ?? {};
  if (old?.biddingZone !== biddingZone) delete series.price;
  if (tried) series.price ??= tried;
  return {
    grid,
    ...(biddingZone && { biddingZone }),
    since: Math.min(old?.since ?? Infinity, ...ranges.map(({ from }) => from)),
    wasNamed: request.isNamed || Boolean(old?.wasNamed),
    series,
  };
}

const publishedEnd = (series: Series, at: number, grid: string): number =>
  publishedUntil(at, grid)[series === 'price' ? 'price' : 'forecasts'] * HOUR_MS;

/** Whether the last days are not worth asking for again just now. */
function isResting(
  request: DayAheadRequest,
  series: Series,
  state: SeriesState,
  { now, scheduled }: Occasion,
): boolean {
  const waited = age(state.askedAt, now);
  const isAbsent = !state.hasValues && !state.hasFailed;
  if (isAbsent && (series === 'wind_offshore' || !request.isNamed)) return waited < RECHECK_EVERY_MS;
  const hasNews = publishedEnd(series, now, request.grid) > publishedEnd(series, state.askedAt, request.grid);
  return scheduled === true && !hasNews && waited < energyCharts.newsEveryMs * TICK_SLACK;
}

function missingOf(
  request: DayAheadRequest,
  series: Series,
  state: SeriesState | undefined,
  occasion: Occasion,
): Period[] {
  const { now, force, scheduled } = occasion;
  const ranges = commonPeriods(request.ranges, [
    { from: -Infinity, until: publishedEnd(series, now, request.grid) },
  ]);
  if (!state || (force && !scheduled)) return ranges;
  const resting = isResting(request, series, state, occasion)
    ? [{ from: state.hasFailed ? -Infinity : hourOf(state.askedAt - UNSETTLED_MS), until: Infinity }]
    : [];
  return periodsWithout(ranges, [...state.had, ...resting]);
}

/** One fetch for each UTC year in which something is missing. */
function fetchesOf(series: Series, missing: Period[]): Period[] {
  const fetches: Period[] = [];
  for (let left = missing; left.length > 0; left = periodsWithout(left, fetches.slice(-1))) {
    const { from } = left[0]!;
    const newYear = Date.UTC(yearOf(from) + 1, 0);
    const reach = series === 'price' && from < AUSTRIA_LEFT ? Math.min(newYear, AUSTRIA_LEFT) : newYear;
    fetches.push({ from, until: commonPeriods(left, [{ from, until: reach }]).at(-1)!.until });
  }
  return fetches;
}

const yearOf = (time: number): number => new Date(time).getUTCFullYear();

/** The newest year comes first, and in it what has waited longest, so that runs which are short of time take turns. */
export function planDayAhead(
  manifest: Manifest,
  requests: readonly DayAheadRequest[],
  occasion: Occasion,
): DayAheadStep[] {
  const ranked = requests.flatMap((request) => {
    const states = stateFor(manifest, request).series;
    const offshore = states.wind_offshore;
    const isWanted = (series: Series): boolean =>
      series === 'price'
        ? request.biddingZone !== undefined
        : !(
            series === 'wind_onshore' &&
            offshore?.hasFailed &&
            isResting(request, 'wind_offshore', offshore, occasion)
          );
    const plan = (given: Occasion) =>
      SERIES.filter(isWanted).flatMap((series) =>
        fetchesOf(series, missingOf(request, series, states[series], given)).map((period) => ({
          step: { request, series, period },
          askedAt: states[series === 'wind_offshore' ? 'wind_onshore' : series]?.askedAt ?? 0,
        })),
      );
    const steps = plan(occasion);
    // A range that someone names again, with nothing missing, is meant to be fetched again.
    const isRepeated = request.isNamed && request.ranges.every(({ until }) => until < Infinity);
    return steps.length === 0 && isRepeated ? plan({ ...occasion, force: true }) : steps;
  });
  return ranked
    .sort((a, b) => yearOf(b.step.period.from) - yearOf(a.step.period.from) || a.askedAt - b.askedAt)
    .map(({ step }) => step);
}

/** Without an answer the request failed. An hour of the last days that has no value may still get one. */
export function seriesStateAfter(
  old: SeriesState | undefined,
  period: Period,
  askedAt: number,
  answer: DayAheadAnswer | undefined,
): SeriesState {
  if (!answer) return { had: old?.had ?? [], askedAt, hasValues: old?.hasValues, hasFailed: true };
  const settledUntil = hourOf(askedAt - UNSETTLED_MS);
  const hours = [...answer.hours.keys()].map((from) => ({ from, until: from + HOUR_MS }));
  const settled = answer.isDoubtful ? [] : [{ ...period, until: Math.min(period.until, settledUntil) }];
  const hasValues = hours.length > 0 || old?.hasValues;
  const isRecent = period.until > settledUntil;
  return {
    had: joinPeriods([...(old?.had ?? []), ...settled, ...hours]),
    askedAt: isRecent || answer.isDoubtful ? askedAt : (old?.askedAt ?? 0),
    hasValues,
    hasFailed: answer.isDoubtful,
  };
}
