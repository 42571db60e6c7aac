import { rowsWithin } from '../../columns/reshape.js';
import type { Manifest } from '../../lake/manifest.js';
import { readManifest } from '../../lake/reader.js';
import type { Storage } from '../../lake/storage/storage.js';
import { type LakeWriter, writeLake } from '../../lake/writer.js';
import { mapConcurrently } from '../../runtime/concurrency.js';
import { DAY_MS, MINUTE_MS } from '../../runtime/durations.js';
import { GridlakeError } from '../../runtime/errors.js';
import type { Period } from '../../runtime/periods.js';
import type { Reporter } from '../../runtime/reporter.js';
import { withScratch } from '../../runtime/scratch.js';
import { clockText } from '../../runtime/time-zone.js';
import { listed, roughDuration } from '../../runtime/words.js';
import { DownloadError } from '../sources/source.js';
import { addSummaries, type IngestSummary, nothingIngested } from '../summary.js';
import { deriveZones, type Due, dueZones, nothingToReplaceWith } from './derive.js';
import {
  checkRequests,
  followedFeeds,
  isStateOf,
  offersOf,
  stateOf,
  tablesOf,
  takenOverBy,
} from './followed.js';
import { HttpFeedClient } from './http-client.js';
import { planOffer, type Step } from './plan.js';
import type { FeedRequest } from './request.js';
import { type Answered, recordsCovering, storeAnswers } from './store-answers.js';

/** A scheduled run stops here and publishes, and the next goes on at once. */
const SCHEDULED_SPAN_MS = 367 * DAY_MS;
const SCHEDULED_TIME_MS = 5 * MINUTE_MS;

export interface FeedOptions {
  mirror?: string;
  force?: boolean;
  /** List a feed that fails, and go on with the others. */
  skipBad?: boolean;
  scheduled?: boolean;
}

const daysOf = ({ from, until }: Period): string =>
  [from, until - 1].map((time) => clockText(time).slice(0, 10)).join('..');

/** The newest steps of a plan, up to the one that takes them past a year. */
function firstYearOf(steps: readonly Step[]): Step[] {
  let span = 0;
  return steps.filter(({ period }) => {
    const isIn = span < SCHEDULED_SPAN_MS;
    span += period.until - period.from;
    return isIn;
  });
}

/** Says each thing once, and leaves the progress on show to the fetch. */
function onceEach(reporter: Reporter): Reporter {
  const said = new Set<string>();
  return { notice: (text) => said.has(text) || (said.add(text), reporter.notice(text)), progress() {} };
}

/** One command's fetching from one publisher. Each answer is committed as it comes, so the lock is free while it waits. */
class Fetching {
  summary = nothingIngested();
  private readonly now = Date.now();
  private readonly notices: Reporter;
  private readonly client: HttpFeedClient;
  private readonly plans: { request: FeedRequest; offer: string; steps: Step[] }[] = [];
  private readonly taken = new Set<Step>();
  private readonly failed = new Set<FeedRequest>();
  private waiting: Step[] = [];
  /** Answers without data, for feeds that have given none yet. They are recorded with the first that has some. */
  private unrecorded: Answered[] = [];
  private hasRecorded = false;

  constructor(
    private readonly write: (work: (writer: LakeWriter) => Promise<void>) => Promise<void>,
    private readonly requests: readonly FeedRequest[],
    private readonly options: FeedOptions & { folder: string; reporter: Reporter },
    private manifest: Manifest,
  ) {
    this.notices = onceEach(options.reporter);
    this.client = new HttpFeedClient(requests[0]!.recipe.feed, options);
  }

  async run(): Promise<IngestSummary> {
    const { skipBad, scheduled, reporter } = this.options;
    this.plan();
    if (!scheduled) this.sayHowLong();
    for (; this.waiting.length > 0; this.plan()) {
      if (scheduled && Date.now() - this.now > SCHEDULED_TIME_MS) break;
      const step = this.nextStep();
      try {
        await this.store(await this.fetch(step));
        this.taken.add(step);
      } catch (error) {
        if (!(error instanceof DownloadError) || !(skipBad || scheduled)) throw error;
        this.failed.add(step.request);
        this.summary.refused.push({ file: step.request.source, message: error.message });
        this.waiting = this.waiting.filter(({ request }) => request !== step.request);
      }
    }
    // A zone may need nothing that the lake has not fetched for another.
    const sources = recordsCovering(this.manifest, this.requests, this.now);
    const takeovers = this.requests.filter(
      (request) => takenOverBy(this.manifest, request) && this.isFetched(request),
    );
    if (takeovers.length + dueZones({ ...this.manifest, sources }).length > 0)
      await this.commit([], () => true, takeovers);
    if (this.taken.size + this.failed.size > 0)
      reporter.progress('Fetching', this.taken.size, this.taken.size);
    const isLeft = (step: Step): boolean => !this.taken.has(step) && !this.failed.has(step.request);
    return {
      ...this.summary,
      resting: this.requests.some(
        (request) => !this.plans.some((plan) => plan.request === request && plan.steps.length > 0),
      ),
      // Unless the lake has moved on, another run would only repeat this one.
      unfinished: this.hasRecorded && this.plans.some(({ steps }) => steps.some(isLeft)),
    };
  }

  /** Adds the steps of every offer that has none yet. An answer can show that a zone needs more offers. */
  private plan(): void {
    const { manifest, plans, now } = this;
    const { force, scheduled } = this.options;
    for (const request of this.requests.filter((each) => !this.failed.has(each))) {
      for (const offer of offersOf(manifest, request)) {
        const others = plans.filter((plan) => plan.offer === offer.name);
        if (others.some((plan) => plan.request === request)) continue;
        const planned = others.flatMap(({ steps }) => steps.map(({ period }) => period));
        const holes = manifest.sources.flatMap(({ feed }) => feed?.holes?.[offer.name] ?? []);
        const had = { holes, zone: stateOf(manifest, request), state: manifest.fetched[offer.name], planned };
        const steps = planOffer(request, offer, had, { now, force, scheduled });
        plans.push({ request, offer: offer.name, steps });
        this.waiting.push(...(scheduled ? firstYearOf(steps) : steps));
      }
    }
    this.waiting.sort((a, b) => b.period.until - a.period.until);
  }

  /** A region takes minutes, and its first answer must name the countries that it needs. */
  private sayHowLong(): void {
    const regions = this.requests.filter(({ recipe }) => recipe.likelyOffers);
    if (regions.length === 0) return;
    const { feed } = regions[0]!.recipe;
    const unknown = regions.map((request) => {
      const plans = this.plans.filter((plan) => plan.request === request);
      const isKnown = this.manifest.fetched[plans[0]!.offer]?.tables.length;
      return isKnown
        ? 0
        : (request.recipe.likelyOffers!(request.zone) - plans.length) * plans[0]!.steps.length;
    });
    const count = unknown.reduce((a, b) => a + b, this.waiting.length);
    if (count <= feed.pace.burst) return;
    this.notices.notice(
      `${listed(regions.map(({ source }) => source))}: with the neighbours' generation and flows, this takes ${regions.length > 1 ? 'up to' : 'about'} ` +
        `${roughDuration((count - feed.pace.burst) * feed.pace.everyMs)} at the publisher's pace (some ${count} requests). ` +
        'After Ctrl-C, the same command goes on from there.',
    );
  }

  private isFetched(request: FeedRequest): boolean {
    const isOwn = (plan: (typeof this.plans)[number]): boolean =>
      offersOf(this.manifest, request).some(({ name }) => name === plan.offer);
    return (
      !this.failed.has(request) &&
      this.plans.filter(isOwn).every(({ steps }) => steps.every((step) => this.taken.has(step)))
    );
  }

  /** "2024-01-01..2024-12-31", and which of its offers where a zone has several. */
  private describe({ request, offer, period }: Step): string {
    return daysOf(period) + (request.recipe.likelyOffers ? ` (${offer.label})` : '');
  }

  private nextStep(): Step {
    const { waiting, taken } = this;
    // By the publisher's pace, or by how long the steps so far took if that is more.
    const left = Math.max(
      this.client.pace.waitMs(waiting.length),
      taken.size && (waiting.length * (Date.now() - this.now)) / taken.size,
    );
    const step = waiting.shift()!;
    const timeLeft = left > 0 ? `, about ${roughDuration(left)} left` : '';
    this.options.reporter.progress(
      `Fetching ${step.request.source}:${this.describe(step)}${timeLeft}`,
      taken.size,
      taken.size + waiting.length + 1,
    );
    return step;
  }

  private async fetch(step: Step): Promise<Answered> {
    const { request, offer, period } = step;
    const { source } = request;
    const askedAt = Date.now();
    const answer = await offer.fetch(period, this.client).catch((error: unknown) => {
      if (!(error instanceof GridlakeError)) throw error;
      throw new DownloadError(error.reason, { ...error.details, file: `${source} (${error.details.file})` });
    });
    const within = [...answer.tables].map(
      ([name, rows]) => [name, rowsWithin(rows, period.from, period.until)] as const,
    );
    const tables = new Map(within.filter(([, rows]) => rows.length > 0));
    for (const text of answer.notices) this.notices.notice(`${source}: ${text}`);
    if (tables.size === 0) this.notices.notice(`${source}: there is no data for ${this.describe(step)}`);
    // A schedule would ask at every tick, so there it waits with the other holes.
    return { step, askedAt, tables, settles: !answer.isDoubtful || this.options.scheduled === true };
  }

  private async store(answered: Answered): Promise<void> {
    const { request } = answered.step;
    this.summary = addSummaries(this.summary, { ...nothingIngested(), feeds: [request.source] });
    this.unrecorded.push(answered);
    const isKnown = stateOf(this.manifest, request) ?? tablesOf(this.manifest, request).length > 0;
    if (answered.tables.size === 0 && !isKnown) return;
    // A zone of many offers is derived once they are all in.
    await this.commit(this.unrecorded.splice(0), (due) => offersOf(this.manifest, due.request).length === 1);
  }

  private commit(
    answers: readonly Answered[],
    isReady: (due: Due) => boolean,
    takeovers: readonly FeedRequest[] = [],
  ): Promise<void> {
    const { now } = this;
    const { folder } = this.options;
    const fetchedFor = ({ storedAs, source }: FeedRequest): Period[] =>
      (answers.length > 0 ? answers.map(({ step }) => step) : [...this.taken])
        .filter(({ request }) => request.storedAs === storedAs && request.source === source)
        .map(({ period }) => period);
    return this.write(async (writer) => {
      // A drop or a restore may have ended the following meanwhile.
      const followed = followedFeeds(writer.snapshot.manifest);
      const requests = this.requests.filter(
        (each) => !each.isUnnamed || followed.some(({ state }) => isStateOf(each, state)),
      );
      checkRequests(writer.snapshot.manifest, requests);
      await storeAnswers(
        writer,
        answers.filter(({ step }) => requests.includes(step.request)),
        { requests, now, folder },
      );
      this.manifest = writer.snapshot.manifest;
      this.hasRecorded ||= answers.length > 0;
      const taking = takeovers.map((request): Due => {
        const state = stateOf(this.manifest, request);
        if (state) return { request, state, takesOver: true };
        throw nothingToReplaceWith(request);
      });
      const outgoing = requests.flatMap((request) => takenOverBy(this.manifest, request)?.zone ?? []);
      const others = dueZones(this.manifest).filter(
        (due) => isReady(due) && !outgoing.includes(due.state.zone),
      );
      const derived = await deriveZones(writer, [...others, ...taking], {
        folder,
        reporter: this.notices,
        fetchedFor,
      });
      this.summary = addSummaries(this.summary, derived);
      this.manifest = writer.snapshot.manifest;
    });
  }
}

/** Fetches what the lake lacks of the feeds, newest first. After a failure, what came before it is in the lake. */
export async function ingestFeeds(
  storage: Storage,
  asked: readonly FeedRequest[],
  options: FeedOptions,
  reporter: Reporter,
): Promise<IngestSummary> {
  const { force, skipBad, scheduled, mirror } = options;
  const manifest = await readManifest(storage);
  const refusals = nothingIngested();
  const requests: FeedRequest[] = [];
  for (const request of asked) {
    try {
      checkRequests(manifest, [...requests, request]);
      // With no range named, the zone keeps its span.
      requests.push({ ...request, from: request.from ?? takenOverBy(manifest, request)?.first });
    } catch (error) {
      if (!(error instanceof GridlakeError) || !(skipBad || scheduled)) throw error;
      refusals.refused.push({ file: request.source, message: error.message });
    }
  }
  // A schedule's time is limited, so the zones that hang must not always come first.
  if (scheduled) requests.push(...requests.splice(0, Math.floor(Math.random() * requests.length)));
  let writing = Promise.resolve();
  function write(work: (writer: LakeWriter) => Promise<void>): Promise<void> {
    const written = writing.then(() => writeLake(storage, reporter, work));
    writing = written.catch(() => {});
    return written;
  }
  return withScratch(async (folder) => {
    const settings = { force, skipBad, scheduled, mirror, folder, reporter };
    // Publishers do not wait for each other.
    const feeds = [...new Set(requests.map(({ recipe }) => recipe.feed))];
    const summaries = await mapConcurrently(feeds, feeds.length, (feed) =>
      new Fetching(
        write,
        requests.filter(({ recipe }) => recipe.feed === feed),
        settings,
        manifest,
      ).run(),
    );
    return summaries.reduce(addSummaries, refusals);
  });
}
