import { rowsWithin } from '../../base/columns/reshape.js';
import type { Manifest } from '../../lake/manifest.js';
import type { LakeWriter } from '../../lake/writer.js';
import { GridlakeError } from '../../base/errors.js';
import type { Period } from '../../base/periods.js';
import type { Reporter } from '../../base/reporter.js';
import { roughDuration } from '../../base/words.js';
import { DownloadError } from '../../storage/download/failure.js';
import { addSummaries, type IngestSummary, nothingIngested } from '../../ingest/summary.js';
import { planDayAhead } from '../day-ahead/plan.js';
import { dayAheadRequests } from '../day-ahead/requests.js';
import { daysOf } from '../publishers/answers.js';
import { energyCharts } from '../publishers/energy-charts.js';
import { Agenda, type Task } from './agenda.js';
import { BUDGET_MS, GRACE_MS, LONGEST_TRY_MS, SCHEDULED_MS, type TimeLeft } from './budget.js';
import { deriveZones, dueZones } from './derive.js';
import {
  checkRequests,
  isStateOf,
  offersOf,
  stateOf,
  stillWanted,
  tablesOf,
  takenOverBy,
} from './followed.js';
import { HttpFeedClient } from './http-client.js';
import type { Notes } from './notes.js';
import type { FeedRequest } from './request.js';
import { type Due, nothingToReplaceWith } from './stage-country.js';
import { type Answered, recordsCovering, storeAnswers } from './store-answers.js';
import { whatIsLeft } from './whats-left.js';

/** The neighbours' minute, in requests, and the most that the day ahead may take of the rest: one zone's tomorrow. */
const NEIGHBOURS_TURNS = 2;
const DAY_AHEAD_TURNS = 4;

export interface FeedOptions {
  mirror?: string;
  force?: boolean;
  /** List a feed that fails, and go on with the others. */
  skipBad?: boolean;
  scheduled?: boolean;
  /** Told what Energy-Charts' zones leave to the day ahead. */
  onFetched?: (timeLeft: TimeLeft) => void;
}

/** "2024-01-01..2024-12-31", and which of its offers where a zone has several. */
function describe({ request, offer: { about }, period }: Task): string {
  const days = daysOf(period);
  return request.recipe.neighbourOffers ? `${days} (${about!.kind} of ${about!.zone})` : days;
}

/** One command's fetching from one publisher. Each answer is committed as it comes, so the lock is free while it waits. */
export class Fetching {
  private summary = nothingIngested();
  private readonly now = Date.now();
  private deadline = this.now + BUDGET_MS;
  private readonly client: HttpFeedClient;
  private readonly agenda: Agenda;
  /** Answers without data, for feeds that have given none yet. They are recorded with the first that has some. */
  private readonly unrecorded: Answered[] = [];
  private hasRecorded = false;
  private readonly hadFigures: boolean;

  constructor(
    private readonly write: (work: (writer: LakeWriter) => Promise<void>) => Promise<void>,
    private readonly requests: readonly FeedRequest[],
    private readonly options: FeedOptions & {
      folder: string;
      reporter: Reporter;
      notes: Notes;
    },
    private manifest: Manifest,
  ) {
    this.client = new HttpFeedClient(requests[0]!.recipe.feed, options);
    this.agenda = new Agenda(requests, { ...options, now: this.now });
    this.hadFigures = requests.every((request) => stateOf(manifest, request));
  }

  async run(): Promise<IngestSummary> {
    const { agenda, requests } = this;
    const { reporter, scheduled } = this.options;
    try {
      await this.takeTurns();
    } finally {
      // After a failure too, so that what came before it has its figures. A zone may also need nothing new.
      const sources = recordsCovering(this.manifest, requests, this.now);
      const takeovers = requests.filter(
        (request) => takenOverBy(this.manifest, request) && agenda.isFetched(this.manifest, request),
      );
      if (takeovers.length + dueZones({ ...this.manifest, sources }).length > 0)
        await this.commit([], () => true, takeovers);
      if (agenda.taken.size + agenda.failed.size > 0) reporter.progress('Fetching', 0, 0);
    }
    const left = !scheduled && whatIsLeft(this.manifest, agenda.left());
    if (left) reporter.notice(left);
    if (requests[0]!.recipe.feed === energyCharts)
      this.options.onFetched?.({
        deadline: scheduled ? this.now + SCHEDULED_MS : this.deadline,
        fetched: requests.filter((request) => !agenda.hasFailed(request)),
        isFirstRun: !this.hadFigures && this.hasRecorded,
        hasMovedOn: this.hasRecorded,
      });
    return {
      ...this.summary,
      resting: requests.some((request) => agenda.isResting(request)),
      // Unless the lake has moved on, another run would only repeat this one.
      unfinished: this.hasRecorded && agenda.left().length > 0,
    };
  }

  private async takeTurns(): Promise<void> {
    const { agenda, hadFigures, manifest, now } = this;
    const dayAhead = hadFigures
      ? planDayAhead(manifest, dayAheadRequests(manifest, { feeds: this.requests }, now), { now })
      : [];
    for (agenda.extend(this.manifest); agenda.waiting.length > 0; agenda.extend(this.manifest)) {
      if (this.options.scheduled && Date.now() - this.now > SCHEDULED_MS) return;
      const hasTime = this.hasTimeBeside(Math.min(dayAhead.length, DAY_AHEAD_TURNS));
      const task = agenda.waiting.find((each) => hasTime || !this.isOnBudget(each));
      if (!task) return;
      this.showProgress(task);
      agenda.waiting.splice(agenda.waiting.indexOf(task), 1);
      const answered = await this.ask(task);
      if (answered) await this.store(task, answered);
      if (hadFigures && !task.canWait)
        this.deadline = Math.max(this.deadline, Date.now() + BUDGET_MS / 2 + 5000);
    }
    const unknown = this.requests.find(
      (request) =>
        request.zone.isUnlisted &&
        tablesOf(this.manifest, request).length === 0 &&
        agenda.isFetched(this.manifest, request),
    );
    if (unknown)
      this.refuse(
        unknown,
        new GridlakeError('the publisher has no such zone in that range', {
          file: unknown.name,
          fix: 'check its id',
        }),
      );
  }

  /** The neighbours can fill every run, so after their minute they leave time for so many requests of the day ahead. */
  private hasTimeBeside(dayAhead: number): boolean {
    const hadTurns = [...this.agenda.taken].filter(({ canWait }) => canWait).length >= NEIGHBOURS_TURNS;
    const kept = hadTurns ? dayAhead : 0;
    return (
      Date.now() + Math.max(this.client.pace.waitMs(1 + kept), kept * this.meanStepMs()) <= this.deadline
    );
  }

  private meanStepMs(): number {
    const { size } = this.agenda.taken;
    return size && (Date.now() - this.now) / size;
  }

  private isOnBudget({ canWait, request, offer }: Task): boolean {
    const { scheduled, force } = this.options;
    const isWanted = (each: FeedRequest): boolean =>
      each === request || offersOf(this.manifest, each).some(({ name }) => name === offer.name);
    return (
      canWait && !scheduled && !force && !this.requests.some((each) => each.isThorough && isWanted(each))
    );
  }

  private showProgress(task: Task): void {
    const { waiting, taken } = this.agenda;
    // By the publisher's pace, or by how long the steps so far took if that is more.
    const timeFor = (count: number): number =>
      Math.max(this.client.pace.waitMs(count), count * this.meanStepMs());
    const left = Math.max(
      timeFor(waiting.filter((each) => !this.isOnBudget(each)).length),
      Math.min(timeFor(waiting.length), this.deadline - Date.now()),
    );
    const detail = `${task.request.name}:${describe(task)}${left > 0 ? `, about ${roughDuration(left)} left` : ''}`;
    this.options.reporter.progress('Fetching', taken.size, taken.size + waiting.length, detail);
  }

  /** Undefined if there is no answer, and the command goes on without it. */
  private async ask(task: Task): Promise<Answered | undefined> {
    const { request, offer, period, isNeighbours } = task;
    const { notes, reporter, scheduled } = this.options;
    const askedAt = Date.now();
    const [tryMs, leftMs] = [this.client.pace.waitMs() + LONGEST_TRY_MS, this.deadline + GRACE_MS - askedAt];
    const signal = this.isOnBudget(task)
      ? AbortSignal.timeout(Math.max(0, Math.min(tryMs, leftMs)))
      : undefined;
    try {
      const answer = await offer.fetch(period, this.client.until(signal));
      const within = [...answer.tables].map(
        ([name, rows]) => [name, rowsWithin(rows, period.from, period.until)] as const,
      );
      const tables = new Map(within.filter(([, rows]) => rows.length > 0));
      for (const text of answer.notices) reporter.notice(`${request.name}: ${text}`);
      const lack = `there is no data for ${describe(task)}`;
      if (tables.size === 0 && !isNeighbours) notes.set(request.name, lack, [[lack]]);
      // A schedule would ask at every tick, so there it waits with the other holes.
      return { step: task, askedAt, tables, settles: !answer.isDoubtful || scheduled === true };
    } catch (error) {
      if (signal?.aborted && (leftMs < tryMs || !isNeighbours)) return undefined;
      if (!(error instanceof GridlakeError) && !signal?.aborted) throw error;
      this.agenda.fail(task);
      const { reason = 'it did not answer in time', details } = error as Partial<GridlakeError>;
      const failure = `the ${offer.about?.kind} of its neighbour ${offer.about?.zone} could not be fetched, and the next run tries again: ${reason}`;
      if (isNeighbours) notes.set(request.name, offer.name, [[failure]]);
      else
        this.refuse(
          request,
          new DownloadError(reason, { ...details, file: `${request.name} (${details!.file})` }),
        );
      return undefined;
    }
  }

  private refuse({ name }: FeedRequest, error: GridlakeError): void {
    if (!this.options.skipBad && !this.options.scheduled) throw error;
    this.summary.refused.push({ file: name, message: error.message });
  }

  private async store(task: Task, answered: Answered): Promise<void> {
    const { request } = task;
    this.summary = addSummaries(this.summary, { ...nothingIngested(), feeds: [request.name] });
    this.unrecorded.push(answered);
    this.agenda.taken.add(task);
    const isKnown = stateOf(this.manifest, request) ?? tablesOf(this.manifest, request).length > 0;
    if (answered.tables.size === 0 && !isKnown) return;
    // A zone of several offers is derived at the end, so that one command makes one version of it.
    await this.commit(this.unrecorded.splice(0), (due) => !due.request.recipe.neighbourOffers);
  }

  private commit(
    answers: readonly Answered[],
    isReady: (due: Due) => boolean,
    takeovers: readonly FeedRequest[] = [],
  ): Promise<void> {
    const { now, options } = this;
    const fetchedFor = ({ storedAs, source }: FeedRequest): Period[] =>
      [...this.agenda.taken]
        .filter(({ request }) => request.storedAs === storedAs && request.source === source)
        .map(({ period }) => period);
    return this.write(async (writer) => {
      const requests = stillWanted(writer.snapshot.manifest, this.requests);
      checkRequests(writer.snapshot.manifest, requests);
      await storeAnswers(
        writer,
        answers.filter(({ step }) => requests.includes(step.request)),
        { ...options, requests, now },
      );
      this.manifest = writer.snapshot.manifest;
      this.hasRecorded ||= answers.length > 0;
      const taking = takeovers
        .filter((request) => requests.includes(request))
        .map((request): Due => {
          const state = stateOf(this.manifest, request);
          if (state) return { request, state, takesOver: true };
          throw nothingToReplaceWith(request);
        });
      const outgoing = requests.flatMap((request) => takenOverBy(this.manifest, request)?.zone ?? []);
      const others = dueZones(this.manifest)
        .filter((due) => isReady(due) && !due.state.switches && !outgoing.includes(due.state.zone))
        .map((due) => ({
          ...due,
          request: requests.find((each) => isStateOf(each, due.state)) ?? due.request,
        }));
      const derived = await deriveZones(writer, [...others, ...taking], { ...options, fetchedFor });
      this.summary = addSummaries(this.summary, derived);
      this.manifest = writer.snapshot.manifest;
    });
  }
}
