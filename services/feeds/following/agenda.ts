import type { Offer } from '../publishers/feed.js';
import type { Manifest } from '../../lake/manifest.js';
import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import { periodWithout } from '../../base/periods.js';
import { neighbourOffersOf, ownOffersOf, stateOf } from './followed.js';
import { isFresh, type Occasion, planOffer, type Step } from './plan.js';
import type { FeedRequest } from './request.js';

/** A scheduled run stops here and publishes, and the next goes on at once. */
const SCHEDULED_SPAN_MS = 367 * DAY_MS;

export interface Task extends Step {
  isNeighbours: boolean;
  /** The zone has good figures without it, so a command that is short of time leaves it to the next. */
  canWait: boolean;
  /** How much of its period has never been asked for. */
  newMs: number;
  /** Among those that can wait, the highest goes first. */
  rank: number;
}

/** The newest steps of a plan, up to the one that takes them past a year. */
function firstYearOf(tasks: readonly Task[]): Task[] {
  let span = 0;
  return tasks.filter(({ period }) => {
    const isIn = span < SCHEDULED_SPAN_MS;
    span += period.until - period.from;
    return isIn;
  });
}

/** The zones' own hours come first, newest first. By name, a neighbour's flows follow its generation. */
const inTurn = (a: Task, b: Task): number =>
  Number(a.canWait) - Number(b.canWait) ||
  (a.canWait ? b.rank - a.rank || a.offer.name.localeCompare(b.offer.name) : b.period.until - a.period.until);

/** What one command has still to ask of one publisher, and in which order. */
export class Agenda {
  waiting: Task[] = [];
  readonly taken = new Set<Task>();
  readonly failed = new Set<Task>();
  private readonly plans: { request: FeedRequest; offer: string; tasks: Task[] }[] = [];

  constructor(
    private readonly requests: readonly FeedRequest[],
    private readonly occasion: Occasion,
  ) {}

  /** Plans every offer that has no plan yet. An answer can show that a zone needs more offers. */
  extend(manifest: Manifest): void {
    for (const offersOf of [ownOffersOf, neighbourOffersOf])
      for (const request of this.requests.filter((each) => !this.hasFailed(each)))
        for (const offer of offersOf(manifest, request))
          this.plan(manifest, request, offer, offersOf === neighbourOffersOf);
    this.waiting.sort(inTurn);
  }

  /** Gives up on the rest of a neighbour's offer, or of a zone. */
  fail(task: Task): void {
    const isLost = (other: Task): boolean =>
      task.isNeighbours ? other.offer.name === task.offer.name : other.request === task.request;
    for (const each of this.plans.flatMap(({ tasks }) => tasks))
      if (isLost(each) && !this.taken.has(each)) this.failed.add(each);
    this.waiting = this.waiting.filter((each) => !this.failed.has(each));
  }

  /** All that was neither taken nor given up, with what a schedule leaves to its next run. */
  left(): Task[] {
    return this.plans.flatMap(({ tasks }) =>
      tasks.filter((task) => !this.taken.has(task) && !this.failed.has(task)),
    );
  }

  /** Whether all is in that the zone needs for its first figures. */
  isFetched(manifest: Manifest, request: FeedRequest): boolean {
    const names = ownOffersOf(manifest, request).map(({ name }) => name);
    return [...this.left(), ...this.failed].every(
      ({ offer, canWait }) => canWait || !names.includes(offer.name),
    );
  }

  isResting(request: FeedRequest): boolean {
    return !this.plans.some((plan) => plan.request === request && plan.tasks.length > 0);
  }

  hasFailed(request: FeedRequest): boolean {
    return [...this.failed].some((task) => task.request === request && !task.isNeighbours);
  }

  private plan(manifest: Manifest, request: FeedRequest, offer: Offer, isNeighbours: boolean): void {
    const { occasion } = this;
    const others = this.plans.filter((plan) => plan.offer === offer.name);
    if (others.some((plan) => plan.request === request)) return;
    const planned = others.flatMap(({ tasks }) => tasks.map(({ period }) => period));
    const holes = manifest.sources.flatMap(({ feed }) => feed?.holes?.[offer.name] ?? []);
    const state = manifest.fetched[offer.name];
    const steps = planOffer(
      request,
      offer,
      { holes, zone: stateOf(manifest, request), state, planned },
      occasion,
    );
    const newMs = steps.map(({ period }) =>
      periodWithout(period, state?.asked ?? []).reduce((sum, { from, until }) => sum + until - from, 0),
    );
    // Or a command that is run again at once would spend all its time on what it has just had.
    const hasNoNews = request.recipe.neighbourOffers && isFresh(request, state, occasion.now);
    const tasks = steps.map((step, at): Task => ({
      ...step,
      isNeighbours,
      canWait: isNeighbours || Boolean(hasNoNews && newMs[at]! <= HOUR_MS),
      newMs: newMs[at]!,
      // A step that reopens periods must come before those that fetch them.
      rank:
        (step.reopens ? newMs.reduce((a, b) => a + b) : newMs[at]!) - (state?.askedAt ?? 0) / occasion.now,
    }));
    this.plans.push({ request, offer: offer.name, tasks });
    this.waiting.push(...(occasion.scheduled ? firstYearOf(tasks) : tasks));
  }
}
