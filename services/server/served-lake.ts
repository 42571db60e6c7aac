import { findZone } from '../lake/zone-names.js';
import { hourOf } from '../forecast/history.js';
import { countryOfZone } from '../lake/datasets.js';
import { type Manifest, partsOf, zonesOf, type ZoneSummary } from '../lake/manifest.js';
import { readManifest } from '../lake/reader.js';
import type { Storage } from '../storage/storage.js';
import { runInChild } from '../commands/run/child/child-run.js';
import { MINUTE_MS } from '../base/durations.js';
import { GridlakeError, messageOf } from '../base/errors.js';
import { silentReporter } from '../base/reporter.js';
import { endIdleWorkers } from '../base/thread-pool.js';
import { runTasks, type Task } from '../base/threads.js';
import { listed } from '../base/words.js';
import { AnswerCache } from './answer-cache.js';
import { Lane } from './lane.js';
import { SERVER_LIMITS } from './limits.js';
import type { Call, LakeSettings, Reads } from './reads.js';
import { type Outcome, Refusal, valueOf } from './refusal.js';
import { Uploads } from './uploads.js';

/** The lake's current version, as far as the manifest tells. */
export interface LakeState {
  manifest: Manifest;
  /** Those that are served, each with a text that changes whenever its hours or its forecast may have. */
  zones: (ZoneSummary & { key: string })[];
  /** Their ids, if the server is limited to some. */
  scope?: string[];
}

type Input<Name extends keyof Reads> = Parameters<Reads[Name]>[1];
type Output<Name extends keyof Reads> = Awaited<ReturnType<Reads[Name]>>;

const LOOK_EVERY_MS = 1000;
/** A reader soon asks for another range, and starting a worker takes several times as long as reading one. */
const READER_IDLE_MS = 5 * MINUTE_MS;

/** Only a worker imports that module, so that this thread never loads DuckDB. */
const READ = { module: new URL('./reads.js', import.meta.url).href, name: 'read' } as Task<Call, Outcome>;

/** It is left to finish for a client that has gone, since the next one would have to wait for a new worker. */
async function readOnThread(call: Call): Promise<Outcome> {
  const limit = new AbortController();
  const { answerMs } = SERVER_LIMITS;
  const timer = setTimeout(
    () => limit.abort(new GridlakeError(`the read was stopped at the limit of ${answerMs / 1000} s`)),
    answerMs,
  );
  try {
    // Drawing and fitting each leave about 100 MB behind, so they do not share a worker.
    if (call.name === 'report') await endIdleWorkers();
    const idleMs = call.name === 'hours' ? READER_IDLE_MS : undefined;
    const [outcome] = await runTasks(READ, [call], { inline: false, stop: limit.signal, idleMs });
    if (call.name === 'report') await endIdleWorkers();
    return outcome!;
  } finally {
    clearTimeout(timer);
  }
}

/** Only a process can be stopped whatever a user's job is doing, and takes with it what the job has left behind. */
const readInChild = (call: Call, stop: AbortSignal): Promise<Outcome> =>
  runInChild(
    { ...READ, input: call },
    { seconds: SERVER_LIMITS.answerMs / 1000, reporter: silentReporter, print: console.error, stop },
  ) as Promise<Outcome>;

/** The lake for the server's thread, which only looks things up. Reading and forecasting happen on workers. */
export class ServedLake {
  private readonly states = new AnswerCache();
  private kept = { hour: NaN, answers: new AnswerCache() };
  /** They bound the memory. No question holds up the zones' current figures, and no user's job holds up either. */
  private readonly lanes = {
    kept: new Lane<Outcome>(),
    asked: new Lane<Outcome>(),
    jobs: new Lane<Outcome>(),
  };
  private waiting = 0;
  readonly uploads: Uploads;

  constructor(
    readonly storage: Storage,
    private readonly settings: LakeSettings,
    private readonly onState: (state: LakeState) => void,
  ) {
    this.uploads = new Uploads(settings.lake);
  }

  state(): Promise<LakeState> {
    return this.states.get('', String(Math.floor(performance.now() / LOOK_EVERY_MS)), async () => {
      const manifest = await readManifest(this.storage);
      const all = zonesOf(manifest);
      const named = this.settings.zones?.map((given) => findZone(all, given));
      const filesOf = (zone: string) =>
        (['electricity', 'day_ahead'] as const).map((dataset) =>
          partsOf(manifest, dataset, countryOfZone(zone)).map(
            (part) => manifest.parts[dataset][part]!.files.parquet,
          ),
        );
      const zones = all
        .filter(({ zone }) => !named?.length || named.includes(zone))
        .map((summary) => ({ ...summary, key: JSON.stringify(filesOf(summary.zone)) }));
      const state = { manifest, zones, scope: named?.length ? zones.map(({ zone }) => zone) : undefined };
      this.onState(state);
      return state;
    });
  }

  async zone(given: string): Promise<LakeState['zones'][number]> {
    const { zones } = await this.state();
    let id: string | undefined;
    try {
      id = findZone(zones, given);
    } catch (error) {
      throw new Refusal(400, messageOf(error).replace('\nFix:', ':'));
    }
    const found = zones.find(({ zone }) => zone === id);
    if (found) return found;
    const ids = zones.map(({ zone }) => zone);
    const choices = ids.length > 0 ? `Use one of ${listed(ids, 30)}` : 'The lake has no zone yet';
    throw new Refusal(404, `there is no zone ${JSON.stringify(given)}. ${choices}`);
  }

  idsOf(given: readonly string[]): Promise<string[]> {
    return Promise.all(given.map(async (each) => (await this.zone(each)).zone));
  }

  /** Reads afresh, on one version of the lake, unless the client has `gone`. */
  async ask<Name extends keyof Reads>(
    name: Name,
    input: Input<Name>,
    gone: AbortSignal,
  ): Promise<Output<Name>> {
    if (this.waiting >= SERVER_LIMITS.waiting)
      throw new Refusal(429, `${SERVER_LIMITS.waiting} questions are waiting already. Ask again in a moment`);
    const { jobs = [], spark } = this.settings;
    const lane = name === 'result' && (jobs.length > 0 || spark) ? 'jobs' : 'asked';
    this.waiting++;
    try {
      return valueOf<Output<Name>>(await this.read(lane, name, input, Date.now(), gone));
    } finally {
      this.waiting--;
    }
  }

  /** Reads once for each `key` and hour of the clock. */
  async keep<Name extends keyof Reads>(name: Name, input: Input<Name>, key: string): Promise<Output<Name>> {
    const now = Date.now();
    if (this.kept.hour !== hourOf(now)) this.kept = { hour: hourOf(now), answers: new AnswerCache() };
    const id = name + JSON.stringify(input);
    return valueOf<Output<Name>>(
      await this.kept.answers.get(id, key, () => this.read('kept', name, input, now)),
    );
  }

  private read(
    lane: keyof ServedLake['lanes'],
    name: keyof Reads,
    input: unknown,
    now: number,
    gone?: AbortSignal,
  ): Promise<Outcome> {
    const call: Call = { name, input, context: { ...this.settings, now, isPublic: true } };
    return this.lanes[lane].run(
      JSON.stringify([name, input, hourOf(now)]),
      (abandoned) => (lane === 'jobs' ? readInChild(call, abandoned) : readOnThread(call)),
      gone,
    );
  }
}

/** Changes with every commit. A lake that was made anew has the same numbers again, at other times. */
export const versionKey = ({ manifest }: LakeState): string => `${manifest.version} ${manifest.updatedAt}`;
