import { MINUTE_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import type { Reporter } from '../../base/reporter.js';
import { listed, roughDuration } from '../../base/words.js';
import { type IngestSummary, nothingIngested } from '../../ingest/summary.js';
import { dayAheadSpan } from '../../lake/day-ahead.js';
import type { Manifest } from '../../lake/manifest.js';
import { hourCountsOf, type PartChange } from '../../lake/versions/log.js';
import { writeLake } from '../../lake/writer.js';
import { DownloadError } from '../../storage/download/failure.js';
import type { Storage } from '../../storage/storage.js';
import { GRACE_MS, LONGEST_TRY_MS, type TimeLeft } from '../following/budget.js';
import type { FeedOptions } from '../following/fetching.js';
import { HttpFeedClient } from '../following/http-client.js';
import { daysOf } from '../publishers/answers.js';
import { biddingZoneAt, biddingZonesOf } from '../publishers/bidding-zones.js';
import { fetchForecast, fetchPrices } from '../publishers/energy-charts-day-ahead.js';
import { energyCharts } from '../publishers/energy-charts.js';
import { type DayAheadStep, planDayAhead } from './plan.js';
import { type DayAheadRequest, nameOf } from './requests.js';
import { type Asked, isUnrecorded, storeDayAhead } from './store.js';

/** A short fetch makes one version, and a long one that is interrupted loses no more than this. */
const STORE_EVERY_MS = 3 * MINUTE_MS;
/** After so many failures an endpoint is taken to be down for every zone. */
const MOST_FAILURES = 2;

const kindOf = ({ series }: DayAheadStep): string => (series === 'price' ? 'prices' : 'forecasts');

export interface DayAheadFailure {
  step: DayAheadStep;
  error: GridlakeError;
}

/** One command's fetching of the day ahead. It comes after all else, and gives its failures back in place of throwing. */
export class DayAheadFetching {
  readonly failures: DayAheadFailure[] = [];
  private readonly client: HttpFeedClient;
  private readonly asked: Asked[] = [];
  private stored = { count: 0, at: Date.now() };
  private readonly changes: PartChange[] = [];

  constructor(
    private readonly storage: Storage,
    private readonly requests: readonly DayAheadRequest[],
    private readonly options: FeedOptions & TimeLeft & { folder: string; reporter: Reporter },
    private manifest: Manifest,
  ) {
    this.client = new HttpFeedClient(energyCharts, options);
  }

  async run(): Promise<IngestSummary> {
    const { requests, asked, options } = this;
    const before = this.manifest;
    const steps = planDayAhead(before, requests, { ...options, now: Date.now() });
    const left: DayAheadStep[] = [];
    for (const [index, step] of steps.entries()) {
      if (this.isGivenUp(step)) continue;
      const isLate = left.some(({ request }) => request === step.request) || !this.hasTimeFor(step);
      if (isLate || !(await this.ask(step, index, steps.length))) left.push(step);
      if (Date.now() - this.stored.at > STORE_EVERY_MS) await this.store();
    }
    await this.store();
    if (asked.length > 0) options.reporter.progress('Fetching the day ahead', 0, 0);
    this.tell(before, left);
    const answered = asked.flatMap(({ request, answer }) =>
      answer && request.isNamed ? nameOf(request) : [],
    );
    const { added, revised, removed } = hourCountsOf(this.changes);
    return {
      ...nothingIngested(),
      ...(answered.length > 0 && { feeds: [...new Set(answered)] }),
      ...(added > 0 && { dayAheadHours: added }),
      ...(revised > 0 && { dayAheadRevised: revised }),
      ...(removed > 0 && { dayAheadRemoved: removed }),
      resting: requests.some((request) => request.isNamed && !steps.some((step) => step.request === request)),
      // Unless the lake has moved on, another run would only repeat this one.
      unfinished: options.scheduled && left.length > 0 && (options.hasMovedOn || asked.length > 0),
    };
  }

  private isGivenUp(step: DayAheadStep): boolean {
    const alike = this.failures.filter((failure) => kindOf(failure.step) === kindOf(step));
    return (
      alike.some((failure) => failure.step.request === step.request) ||
      (!step.request.isNamed && alike.length >= MOST_FAILURES)
    );
  }

  private isOnBudget({ request }: DayAheadStep): boolean {
    return this.options.scheduled === true || !(request.isThorough || this.options.force);
  }

  private hasTimeFor(step: DayAheadStep): boolean {
    const { deadline, isFirstRun } = this.options;
    const waitMs = this.client.pace.waitMs();
    return !this.isOnBudget(step) || (Date.now() + waitMs <= deadline && !(isFirstRun && waitMs > 0));
  }

  /** False if the command's time ran out meanwhile. */
  private async ask(step: DayAheadStep, index: number, count: number): Promise<boolean> {
    const { request, series, period } = step;
    const { reporter, deadline } = this.options;
    const { pace } = this.client;
    const askedAt = Date.now();
    const [tryMs, leftMs] = [pace.waitMs() + LONGEST_TRY_MS, deadline + GRACE_MS - askedAt];
    const signal = this.isOnBudget(step) ? AbortSignal.timeout(Math.min(tryMs, leftMs)) : undefined;
    const needsMs = Math.min(pace.waitMs(count - index), signal ? deadline - askedAt : Infinity);
    const detail = `${nameOf(request)}:${daysOf(period)} (${series})${needsMs > 0 ? `, about ${roughDuration(needsMs)} left` : ''}`;
    reporter.progress('Fetching the day ahead', index, count, detail);
    const client = this.client.until(signal);
    try {
      const answer = await (series === 'price'
        ? fetchPrices(biddingZoneAt(request.biddingZone!, period.from), period, client)
        : fetchForecast(request.grid, series, period, client));
      this.asked.push({ ...step, askedAt, answer });
    } catch (error) {
      if (signal?.aborted && leftMs < tryMs) return false;
      if (!(error instanceof GridlakeError) && !signal?.aborted) throw error;
      const { reason = 'it did not answer in time', details } = error as Partial<GridlakeError>;
      const file = nameOf(request) + (details?.file ? ` (${details.file})` : '');
      const failure = new DownloadError(`its ${kindOf(step)} are left out: ${reason}`, { ...details, file });
      this.failures.push({ step, error: failure });
      // Or a schedule would ask again at every tick.
      if (this.options.scheduled) this.asked.push({ ...step, askedAt });
    }
    return true;
  }

  private async store(): Promise<void> {
    const { manifest, stored, storage, options } = this;
    const fresh = this.asked.slice(stored.count);
    // A named source that has never given anything leaves no trace, and makes no lake.
    const requests = this.requests.filter(
      (request) =>
        !request.isNamed ||
        manifest.dayAhead?.[request.storedAs] ||
        fresh.some((each) => each.request === request && (each.answer?.hours.size || options.scheduled)),
    );
    const isNews = (request: DayAheadRequest): boolean =>
      fresh.some((each) => each.request === request) || isUnrecorded(manifest, request);
    if (!requests.some(isNews)) return;
    await writeLake(storage, options.reporter, async (writer) => {
      const { changes, notices } = await storeDayAhead(writer, requests, fresh, options.folder);
      this.stored = { count: this.asked.length, at: Date.now() };
      this.changes.push(...changes);
      for (const notice of notices) options.reporter.notice(notice);
      this.manifest = writer.snapshot.manifest;
    });
  }

  private tell(before: Manifest, left: readonly DayAheadStep[]): void {
    const { reporter, scheduled } = this.options;
    const notices = new Set(this.asked.flatMap(({ answer }) => answer?.notices ?? []));
    const undecided: string[] = [];
    for (const request of this.requests) {
      const { grid, storedAs, biddingZone, isNamed } = request;
      const old = before.dayAhead?.[storedAs];
      const answers = this.asked.flatMap((each) => (each.request === request && each.answer) || []);
      const isLive = request.ranges.some(({ until }) => until > Date.now());
      const speaks = isNamed && !scheduled;
      if (!biddingZone && biddingZonesOf(grid).length > 0 && (speaks || (isLive && !old)))
        undecided.push(grid);
      const kept = this.manifest.dayAhead?.[storedAs]?.biddingZone;
      if (kept && kept !== biddingZone && (!scheduled || answers.length > 0))
        notices.add(
          `${storedAs} stays with ${kept}, as no price of ${biddingZone} came. To try again, pass --bidding-zone ${biddingZone} again.`,
        );
      if (!speaks) continue;
      if (biddingZonesOf(grid).length === 0)
        notices.add(`${nameOf(request)}: the publisher has no prices for ${grid}.`);
      const isEmpty = answers.length > 0 && answers.every(({ hours }) => hours.size === 0);
      if (isEmpty && (!dayAheadSpan(before, storedAs) || !isLive))
        notices.add(`${nameOf(request)}: there is no data for that range.`);
      if (answers.some(({ terms }) => terms?.isPrivate))
        notices.add(
          `The prices of ${biddingZone} are for private use, so they stay out of the report, MongoDB and the server.`,
        );
    }
    if (undecided.length > 0)
      notices.add(
        `Prices for ${listed(undecided)} need --bidding-zone, once: ${undecided[0]} has ${listed(biddingZonesOf(undecided[0]!), 7)}.`,
      );
    const late = [...new Set(left.map(({ request }) => request.grid))];
    if (late.length > 0 && !scheduled)
      notices.add(
        `There was no time for all day-ahead figures of ${listed(late)}. Each run goes on, and the source day-ahead:${late[0]} goes to the end.`,
      );
    for (const notice of notices) reporter.notice(notice);
  }
}
