import { type FeedState, type Manifest, type SourceRecord, zonesOf } from '../../lake/manifest.js';
import { readManifest } from '../../lake/reader.js';
import type { Storage } from '../../lake/storage/storage.js';
import { writeLake } from '../../lake/writer.js';
import { DAY_MS, MINUTE_MS } from '../../runtime/durations.js';
import { GridlakeError } from '../../runtime/errors.js';
import { sha256 } from '../../runtime/hash.js';
import type { Period } from '../../runtime/periods.js';
import type { Reporter } from '../../runtime/reporter.js';
import { withScratch } from '../../runtime/scratch.js';
import { clockText } from '../../runtime/time-zone.js';
import { roughDuration } from '../../runtime/words.js';
import { noticeRevisions } from '../merge/revision-notice.js';
import { stageTables } from '../merge/stage.js';
import { supersede } from '../source-records.js';
import { DownloadError } from '../sources/source.js';
import { addSummaries, type IngestSummary, nothingIngested } from '../summary.js';
import { checkBases, checkGenerated } from '../verdict.js';
import type { Feed, FeedHour } from './feed.js';
import { hasValue, hoursTable } from './hours-table.js';
import { HttpFeedClient } from './http-client.js';
import { planFeed, stateAfter, type Step } from './plan.js';
import type { FeedRequest } from './request.js';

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

const recordOf = (manifest: Manifest, { storedAs, source }: FeedRequest): SourceRecord | undefined =>
  manifest.sources.find(({ feed }) => feed?.zone === storedAs && feed.source === source);

const daysOf = ({ from, until }: Period): string =>
  [from, until - 1].map((time) => clockText(time).slice(0, 10)).join('..');

/** Refuses what the lake could not take, before anything is fetched. */
export function checkRequests(manifest: Manifest, requests: readonly FeedRequest[]): void {
  const tables = requests.map(({ source, storedAs, zone }) => ({
    name: source,
    generated: false,
    zones: [{ zone: storedAs, basis: zone.basis }],
  }));
  checkGenerated(manifest, tables);
  checkBases(manifest, tables);
  for (const { source, storedAs } of requests) {
    const other = manifest.sources.find(({ feed }) => feed?.zone === storedAs && feed.source !== source);
    if (!other || !zonesOf(manifest).some(({ zone }) => zone === storedAs)) continue;
    throw new GridlakeError(`the lake's ${storedAs} holds ${other.feed!.source}, which is another grid`, {
      file: source,
      fix: 'give it an id of its own with --as, or use another lake with --lake',
    });
  }
}

/** One command's fetching. Each answer is committed as it comes, so the lock is free while it waits. */
class Fetching {
  summary = nothingIngested();
  /** The lake has moved on, so another run would not repeat this one. */
  recorded = false;
  private readonly clients = new Map<Feed, HttpFeedClient>();
  private readonly said = new Set<string>();
  /** Steps without data, of zones that the lake does not hold yet. They are recorded with the first hours. */
  private unrecorded: Step[] = [];

  constructor(
    private readonly storage: Storage,
    private readonly options: FeedOptions & { folder: string; reporter: Reporter },
    private manifest: Manifest,
  ) {}

  clientOf(feed: Feed): HttpFeedClient {
    if (!this.clients.has(feed)) this.clients.set(feed, new HttpFeedClient(feed, this.options));
    return this.clients.get(feed)!;
  }

  async fetch({ request, period }: Step): Promise<FeedHour[]> {
    const { feed, zone, source } = request;
    const answer = await feed.fetch(zone, period, this.clientOf(feed)).catch((error: unknown) => {
      if (!(error instanceof GridlakeError)) throw error;
      throw new DownloadError(error.reason, { ...error.details, file: `${source} (${error.details.file})` });
    });
    const hours = answer.hours.filter(({ datetime }) => datetime >= period.from && datetime < period.until);
    // The newest hours are blank only because they are not complete yet.
    if (period.until > Date.now() - DAY_MS) hours.length = hours.findLastIndex(hasValue) + 1;
    for (const text of [
      ...answer.notices,
      ...(hours.length > 0 ? [] : [`there is no data for ${daysOf(period)}`]),
    ]) {
      const notice = `${source}: ${text}`;
      if (!this.said.has(notice)) this.options.reporter.notice(notice);
      this.said.add(notice);
    }
    return hours;
  }

  async store(step: Step, hours: readonly FeedHour[], askedAt: number): Promise<void> {
    const { request } = step;
    const { source, storedAs, zone } = request;
    this.summary = addSummaries(this.summary, { ...nothingIngested(), feeds: [source] });
    this.unrecorded.push(step);
    if (hours.length === 0 && !recordOf(this.manifest, request)) return;
    const steps = this.unrecorded.filter((each) => each.request.storedAs === storedAs);
    this.unrecorded = this.unrecorded.filter((each) => !steps.includes(each));

    const { folder, reporter } = this.options;
    const tables = hours.length > 0 ? [hoursTable(request, hours, folder)] : [];
    await writeLake(this.storage, reporter, async (writer) => {
      const before = writer.snapshot;
      const { manifest } = before;
      checkRequests(manifest, [request]);
      const { summary, changes, years } = await stageTables(
        writer,
        tables,
        { force: false, live: true, folder },
        quiet(reporter),
      );
      const earlier = recordOf(manifest, request);
      const record: SourceRecord = {
        origin: storedAs === zone.id ? source : `${source} as ${storedAs}`,
        dataset: 'electricity',
        sha256: sha256(JSON.stringify(hours)),
        rows: (earlier?.rows ?? 0) + summary.hoursAdded,
        ingestedAt: new Date().toISOString(),
        spans: [],
        feed: steps.reduce<FeedState | undefined>(
          (state, each) => stateAfter(state, each, askedAt),
          earlier?.feed,
        ),
      };
      const others = (await supersede(writer, years, false)).filter(({ feed }) => feed?.zone !== storedAs);
      await writer.commit({ sources: [...others, record], changes, causes: [record.origin] });
      noticeRevisions(before, years, reporter);
      this.manifest = writer.snapshot.manifest;
      this.recorded = true;
      this.summary = addSummaries(this.summary, summary);
    });
  }

  /** By the publishers' pace, or by how long the steps so far took if that is more. */
  timeLeftMs(steps: readonly Step[], msPerStep: number): number {
    const feeds = steps.map((step) => step.request.feed);
    const waits = [...new Set(feeds)].map((feed) =>
      this.clientOf(feed).pace.waitMs(feeds.filter((each) => each === feed).length),
    );
    return Math.max(...waits, steps.length * msPerStep);
  }
}

/** The fetch's own progress stays on show while its hours are written. */
const quiet = (reporter: Reporter): Reporter => ({ notice: (text) => reporter.notice(text), progress() {} });

/** The newest steps of a zone, up to the one that takes them past a year. */
function firstYearOf(steps: readonly Step[]): Step[] {
  let span = 0;
  return steps.filter(({ period }) => {
    const isIn = span < SCHEDULED_SPAN_MS;
    span += period.until - period.from;
    return isIn;
  });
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
  const failures = new Map<FeedRequest, GridlakeError>();
  const requests: FeedRequest[] = [];
  for (const request of asked) {
    try {
      checkRequests(manifest, [...requests, request]);
      requests.push(request);
    } catch (error) {
      if (!(error instanceof GridlakeError) || !(skipBad || scheduled)) throw error;
      failures.set(request, error);
    }
  }
  const now = Date.now();
  const plans = requests.map((request) =>
    planFeed(request, recordOf(manifest, request)?.feed, { now, force, scheduled }),
  );
  let steps = (scheduled ? plans.map(firstYearOf) : plans)
    .flat()
    .sort((a, b) => b.period.until - a.period.until);
  const total = steps.length;

  return withScratch(async (folder) => {
    const fetching = new Fetching(storage, { mirror, folder, reporter }, manifest);
    const taken = new Set<Step>();
    while (steps.length > 0 && !(scheduled && Date.now() - now > SCHEDULED_TIME_MS)) {
      const left = fetching.timeLeftMs(steps, taken.size && (Date.now() - now) / taken.size);
      const step = steps.shift()!;
      const timeLeft = left > 0 ? `, about ${roughDuration(left)} left` : '';
      reporter.progress(
        `Fetching ${step.request.source}:${daysOf(step.period)}${timeLeft}`,
        total - steps.length - 1,
        total,
      );
      try {
        const askedAt = Date.now();
        await fetching.store(step, await fetching.fetch(step), askedAt);
        taken.add(step);
      } catch (error) {
        if (!(error instanceof DownloadError) || !(skipBad || scheduled)) throw error;
        failures.set(step.request, error);
        steps = steps.filter(({ request }) => request !== step.request);
      }
    }
    if (total > 0) reporter.progress('Fetching', total, total);
    const refused = [...failures].map(([{ source }, { message }]) => ({ file: source, message }));
    const unfinished = plans.flat().some((step) => !taken.has(step) && !failures.has(step.request));
    const resting = plans.some((plan) => plan.length === 0);
    return { ...fetching.summary, refused, resting, unfinished: unfinished && fetching.recorded };
  });
}
