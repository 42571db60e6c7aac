import type { FeedState } from '../../lake/manifest.js';
import { DAY_MS, HOUR_MS } from '../../runtime/durations.js';
import { joinPeriods, type Period, periodWithout } from '../../runtime/periods.js';
import type { FeedRequest } from './request.js';

/** Publishers often revise hours up to this age, so those are fetched every time. */
const UNSETTLED_MS = 5 * DAY_MS;
/** They revise older ones too, with no flag. So once a week, the last quarter is fetched again. */
const RECHECK_EVERY_MS = 7 * DAY_MS;
const RECHECKED_MS = 91 * DAY_MS;
/** A schedule's ticks come a little early or late. */
const TICK_SLACK = 0.9;

export interface Occasion {
  now: number;
  force?: boolean;
  /** Nobody asked just now, so the feed is left alone until it can have news. */
  scheduled?: boolean;
}

/** What one fetch brings. */
export interface Step {
  request: FeedRequest;
  period: Period;
  /** The start of all that the zone is meant to hold. */
  since: number;
  /** With this step, the last quarter has been fetched again. */
  rechecks: boolean;
}

const hourOf = (time: number): number => time - (time % HOUR_MS);

/** A time in the future was written under a wrong clock, and is long ago. */
const age = (time: number, now: number): number => (time > now ? Infinity : now - time);

/** The fetches that a request needs, newest first, given what the lake has had of it. */
export function planFeed(request: FeedRequest, state: FeedState | undefined, occasion: Occasion): Step[] {
  const { now, force, scheduled } = occasion;
  const { feed, zone } = request;
  const from = Math.max(
    request.from ?? state?.since ?? Date.UTC(new Date(now).getUTCFullYear() - 1, 0),
    feed.first,
  );
  const until = Math.min(request.until ?? Infinity, hourOf(now) + HOUR_MS);
  const isClosed = request.until !== undefined;
  const isDue = !scheduled || !state || age(state.askedAt, now) >= feed.newsEveryMs * TICK_SLACK;
  const rechecks = isDue && !isClosed && age(state?.recheckedAt ?? 0, now) >= RECHECK_EVERY_MS;

  const missing = periodWithout({ from, until }, force && !scheduled ? [] : (state?.settled ?? []));
  if (rechecks) missing.push({ from: Math.max(from, hourOf(now - RECHECKED_MS)), until });
  const resting = isDue ? [] : [{ from: hourOf(state.askedAt - UNSETTLED_MS), until: Infinity }];
  let wanted = joinPeriods(missing).flatMap((period) => periodWithout(period, resting));
  // A range that someone names again, with nothing missing, is meant to be fetched again.
  if (wanted.length === 0 && isClosed && !scheduled) wanted = joinPeriods([{ from, until }]);

  const periods = wanted.flatMap((period) => feed.split(zone, period)).reverse();
  const lastRecheck = periods.findLast((period) => period.until > now - RECHECKED_MS);
  return periods.map((period) => ({
    request,
    period,
    since: from,
    rechecks: rechecks && period === lastRecheck,
  }));
}

/** The state once a step's hours are in the lake. */
export function stateAfter(state: FeedState | undefined, step: Step, now: number): FeedState {
  const { request, period, since, rechecks } = step;
  const settledUntil = hourOf(now - UNSETTLED_MS);
  return {
    source: request.source,
    zone: request.storedAs,
    since: Math.min(since, state?.since ?? Infinity),
    settled: joinPeriods([
      ...(state?.settled ?? []),
      { ...period, until: Math.min(period.until, settledUntil) },
    ]),
    askedAt: period.until > settledUntil ? now : (state?.askedAt ?? 0),
    recheckedAt: rechecks ? now : (state?.recheckedAt ?? 0),
    starter: request.starter ?? state?.starter,
  };
}
