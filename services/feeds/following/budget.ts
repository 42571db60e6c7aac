import { MINUTE_MS } from '../../base/durations.js';
import type { FeedRequest } from './request.js';

/** A scheduled run stops here and publishes, and the next goes on at once. */
export const SCHEDULED_MS = 5 * MINUTE_MS;
/** A command asks no more of the neighbours after this. Once its zones have figures, it gives them a minute at least. */
export const BUDGET_MS = 2 * MINUTE_MS;
/** Beyond its turn, so that one neighbour that hangs cannot use up the time of all. */
export const LONGEST_TRY_MS = MINUTE_MS;
export const GRACE_MS = 20_000;

/** What the zones' own fetching from a publisher leaves to the day ahead. */
export interface TimeLeft {
  deadline: number;
  /** The feeds that did not fail. */
  fetched: readonly FeedRequest[];
  /** A zone has just got its first figures, which are not kept waiting for the publisher's pace. */
  isFirstRun?: boolean;
  /** The lake has had an answer. */
  hasMovedOn?: boolean;
}

export const wholeBudget = (scheduled: boolean | undefined): TimeLeft => ({
  deadline: Date.now() + (scheduled ? SCHEDULED_MS : BUDGET_MS),
  fetched: [],
});
