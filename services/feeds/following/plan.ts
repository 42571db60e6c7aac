import type { Offer } from '../publishers/feed.js';
import type { FeedState, FetchState } from '../../lake/manifest.js';
import { DAY_MS, HOUR_MS, hourOf } from '../../base/durations.js';
import { commonPeriods, isWithin, joinPeriods, type Period, periodsWithout } from '../../base/periods.js';
import type { FeedRequest } from './request.js';

/** Publishers often revise hours up to this age, so those are fetched every time. */
export const UNSETTLED_MS = 5 * DAY_MS;
/** They revise older ones too, with no flag. So once a week, the last quarter and every hole are fetched again. */
export const RECHECK_EVERY_MS = 7 * DAY_MS;
const RECHECKED_MS = 91 * DAY_MS;
/** A schedule's ticks come a little early or late. */
export const TICK_SLACK = 0.9;

export interface Occasion {
  now: number;
  force?: boolean;
  /** Nobody asked just now, so the feed is left alone until it can have news. */
  scheduled?: boolean;
}

/** What one fetch brings. */
export interface Step {
  request: FeedRequest;
  offer: Offer;
  period: Period;
  /** With this step these periods count as missing again, so a recheck that is cut off goes on later. */
  reopens?: Period[];
}

interface Had {
  zone?: FeedState;
  state?: FetchState;
  /** The offer's, in any zone that uses it. */
  holes?: Period[];
  planned?: Period[];
}

/** A time in the future was written under a wrong clock, and is long ago. */
export const age = (time: number, now: number): number => (time > now ? Infinity : now - time);

/** It was asked so lately that it cannot have news. */
export const isFresh = ({ recipe }: FeedRequest, state: FetchState | undefined, now: number): boolean =>
  state !== undefined && age(state.askedAt, now) < recipe.feed.newsEveryMs * TICK_SLACK;

/** With no range, a source gives last year and this one. */
export const defaultStart = (now: number): number => Date.UTC(new Date(now).getUTCFullYear() - 1, 0);

/** All that a request is meant to give its zone. */
export function rangeOf(
  { from, until, recipe }: FeedRequest,
  zone: FeedState | undefined,
  now: number,
): Period {
  return {
    from: Math.max(from ?? zone?.since ?? defaultStart(now), recipe.feed.first),
    until: Math.min(until ?? Infinity, hourOf(now) + HOUR_MS),
  };
}

/** The fewest fetches that bring the periods, newest first. */
function fetchesOf(offer: Offer, periods: Period[]): Period[] {
  const fetches: Period[] = [];
  for (let left = periods; left.length > 0; left = periodsWithout(left, fetches.slice(0, 1))) {
    const { from } = left[0]!;
    fetches.unshift({ from, until: commonPeriods(left, [{ from, until: offer.reach(from) }]).at(-1)!.until });
  }
  return fetches;
}

/** The steps that a request needs of one offer, given what the lake has had of it and what other steps will bring. */
export function planOffer(
  request: FeedRequest,
  offer: Offer,
  { zone, state, holes = [], planned = [] }: Had,
  { now, force, scheduled }: Occasion,
): Step[] {
  const range = [rangeOf(request, zone, now)];
  const isClosed = request.until !== undefined;
  const isDue = !scheduled || !isFresh(request, state, now);
  const rechecks = isDue && age(state?.recheckedAt ?? 0, now) >= RECHECK_EVERY_MS;
  const quarter = isClosed ? [] : [{ from: hourOf(now - RECHECKED_MS), until: Infinity }];
  const reopens = rechecks ? joinPeriods([...commonPeriods(range, quarter), ...holes]) : undefined;

  // Figures that an earlier release stored without their series are left to the schedule.
  const withoutSeries = scheduled ? [] : (zone?.settled ?? []);
  const had = force && !scheduled ? [] : [...(state?.settled ?? []), ...withoutSeries];
  const missing = periodsWithout(range, had);
  const resting = isDue ? [] : [{ from: hourOf(state!.askedAt - UNSETTLED_MS), until: Infinity }];
  // A range that someone names again, with nothing missing, is meant to be fetched again.
  const isHeld = periodsWithout(range, [...(zone?.covered ?? []), ...withoutSeries]).length === 0;
  const wanted =
    isClosed && !scheduled && isHeld && missing.length === 0 ? range : [...missing, ...(reopens ?? [])];
  return fetchesOf(offer, periodsWithout(wanted, [...resting, ...planned])).map((period, index) => ({
    request,
    offer,
    period,
    reopens: index === 0 ? reopens && periodsWithout(reopens, planned) : undefined,
  }));
}

/** An answer that withdraws most of what the lake holds is more likely the publisher's fault, unless it stays so. */
export const mayDoubt = (state: FetchState | undefined, now: number): boolean =>
  !state?.doubt || now - state.doubt.since < RECHECK_EVERY_MS;

/** The state once a step's answer is in the lake, or has been doubted. */
export function stateAfter(
  state: FetchState | undefined,
  { period, reopens }: Step,
  {
    askedAt,
    tables,
    settles,
    isDoubted,
  }: { askedAt: number; tables: string[]; settles: boolean; isDoubted?: boolean },
): FetchState {
  const settledUntil = hourOf(askedAt - UNSETTLED_MS);
  const doubt = state?.doubt;
  // With its first series, the answers that had none are worth asking for again.
  const settled = state?.tables.length === 0 && tables.length > 0 ? [] : (state?.settled ?? []);
  return {
    tables: [...new Set([...(state?.tables ?? []), ...tables])].sort(),
    asked: joinPeriods([...(state?.asked ?? []), period]),
    settled: joinPeriods([
      ...periodsWithout(settled, [...(reopens ?? []), ...(isDoubted ? [period] : [])]),
      ...(settles && !isDoubted ? [{ ...period, until: Math.min(period.until, settledUntil) }] : []),
    ]),
    askedAt: period.until > settledUntil ? askedAt : (state?.askedAt ?? 0),
    recheckedAt: reopens ? askedAt : (state?.recheckedAt ?? 0),
    doubt: isDoubted
      ? (doubt ?? { from: period.from, since: askedAt })
      : doubt && !isWithin(doubt.from, [period])
        ? doubt
        : undefined,
  };
}
