import { findZone } from '../engine/session/zone-names.js';
import { hourOf } from '../forecast/history.js';
import { countryOfZone } from '../lake/datasets.js';
import { type Manifest, partsOf, zonesOf, type ZoneSummary } from '../lake/manifest.js';
import { readManifest } from '../lake/reader.js';
import type { Storage } from '../lake/storage/storage.js';
import { messageOf } from '../runtime/errors.js';
import { endIdleWorkers } from '../runtime/thread-pool.js';
import { runTasks, type Task } from '../runtime/threads.js';
import { listed } from '../runtime/words.js';
import { AnswerCache } from './answer-cache.js';
import type { Call, LakeSettings, Outcome, Reads } from './reads.js';
import { Refusal } from './refusal.js';

/** The lake's current version, as far as the manifest tells. */
export interface LakeState {
  manifest: Manifest;
  /** Those that are served, each with a text that changes whenever its hours may have. */
  zones: (ZoneSummary & { key: string })[];
  /** Their ids, if the server is limited to some. */
  scope?: string[];
}

type Input<Name extends keyof Reads> = Parameters<Reads[Name]>[1];
type Output<Name extends keyof Reads> = Awaited<ReturnType<Reads[Name]>>;

const LOOK_EVERY_MS = 1000;
const MOST_WAITING = 64;

/** Only a worker imports that module, so that this thread never loads DuckDB. */
const READ = { module: new URL('./reads.js', import.meta.url).href, name: 'read' } as Task<Call, Outcome>;

function valueOf<T>(outcome: Outcome): T {
  if ('value' in outcome) return outcome.value as T;
  throw new Refusal(outcome.statusCode, outcome.message);
}

/** The lake for the server's thread, which only looks things up. Reading and forecasting happen on workers. */
export class ServedLake {
  private readonly states = new AnswerCache();
  private kept = { hour: NaN, answers: new AnswerCache() };
  /** Each does one read at a time, which bounds the memory. No question holds up the zones' current figures. */
  private readonly lanes = { kept: Promise.resolve(), asked: Promise.resolve() };
  private readonly queued = new Map<string, Promise<Outcome>>();
  private waiting = 0;

  constructor(
    readonly storage: Storage,
    private readonly settings: LakeSettings,
    private readonly onState: (state: LakeState) => void,
  ) {}

  state(): Promise<LakeState> {
    return this.states.get('', String(Math.floor(performance.now() / LOOK_EVERY_MS)), async () => {
      const manifest = await readManifest(this.storage);
      const all = zonesOf(manifest);
      const named = this.settings.zones?.map((given) => findZone(all, given));
      const filesOf = (zone: string) =>
        partsOf(manifest, 'electricity', countryOfZone(zone)).map(
          (part) => manifest.parts.electricity[part]!.files.parquet,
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

  /** Reads afresh, on one version of the lake. */
  async ask<Name extends keyof Reads>(name: Name, input: Input<Name>): Promise<Output<Name>> {
    if (this.waiting >= MOST_WAITING)
      throw new Refusal(429, `${MOST_WAITING} questions are waiting already. Ask again in a moment`);
    this.waiting++;
    return valueOf<Output<Name>>(
      await this.read('asked', name, input, Date.now()).finally(() => this.waiting--),
    );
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

  private read(lane: 'kept' | 'asked', name: keyof Reads, input: unknown, now: number): Promise<Outcome> {
    const id = JSON.stringify([name, input, hourOf(now)]);
    // One that has not begun will see the newest version anyway, so commits cannot pile reads up.
    if (this.queued.has(id)) return this.queued.get(id)!;
    const outcome = this.lanes[lane].then(async () => {
      this.queued.delete(id);
      // Drawing and fitting each leave about 100 MB behind, so they do not share a worker.
      if (name === 'report') await endIdleWorkers();
      const call = { name, input, context: { ...this.settings, now } };
      const [answer] = await runTasks(READ, [call], { inline: false });
      if (name === 'report') await endIdleWorkers();
      return answer!;
    });
    this.queued.set(id, outcome);
    this.lanes[lane] = Promise.allSettled([outcome]).then(() => {});
    return outcome;
  }
}

/** Changes with every commit. A lake that was made anew has the same numbers again, at other times. */
export const versionKey = ({ manifest }: LakeState): string => `${manifest.version} ${manifest.updatedAt}`;
