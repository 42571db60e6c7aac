// What the server asks of the lake. Each read runs on a worker thread, on one version.
import { ALIASES } from '../engine/job/built-in.js';
import { Catalog } from '../engine/job/catalog.js';
import { withSessions } from '../engine/session/open.js';
import type { QueryOptions } from '../engine/session/options.js';
import { MissingDataset } from '../lake/scope.js';
import { hourOf, isStale, staleness } from '../forecast/history.js';
import { newestOf, zonesOf, type ZoneSummary } from '../lake/manifest.js';
import { askLake, storageOf } from '../lake/open.js';
import type { Snapshot } from '../lake/snapshot.js';
import type { Answer } from '../commands/answer.js';
import { inLocalTime } from '../commands/forecast/local-time.js';
import { NoForecast } from '../commands/forecast/refusal.js';
import { bestStart, type WhenOptions } from '../commands/when.js';
import type { Factor } from '../lake/grid.js';
import { HOUR_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { withScratch } from '../base/scratch.js';
import type { Task } from '../base/threads.js';
import { Refusal } from './refusal.js';
import { filledHours } from './filled-hours.js';

export type LakeSettings = Pick<QueryOptions, 'lake' | 'zones' | 'jobs' | 'api' | 'format' | 'spark'>;
/** No read of the server sees a private price. */
type Context = LakeSettings & { now: number; isPublic: true };
type Asked = { zone: string; factor: Factor };

const HISTORY_HOURS = 24;

const onZone = <T>(
  context: Context,
  zone: string,
  work: (snapshot: Snapshot, summary: ZoneSummary) => Promise<T>,
): Promise<T> =>
  askLake(context, (snapshot) => {
    const summary = zonesOf(snapshot.manifest).find((each) => each.zone === zone);
    if (!summary) throw new Refusal(404, `there is no zone "${zone}" any more`);
    return work(snapshot, summary);
  });

/** The last hours up to the one under way. A zone too stale to forecast is refused, so that no old figure passes for new. */
async function readPresent(snapshot: Snapshot, summary: ZoneSummary, factor: Factor, now: number) {
  if (isStale(summary.last, now))
    throw new Refusal(503, staleness(summary.zone, newestOf(summary) ?? summary.last, now).reason);
  const until = hourOf(now) + 1;
  return filledHours(snapshot, summary, factor, { from: until - HISTORY_HOURS, until });
}

/** A warning is written for the lake's owner, and may name its place. So may the manifest and the files that were used. */
async function withoutLake<T extends Answer>(context: Context, answer: T) {
  const storage = await storageOf(context);
  const shown = (warning: string): string =>
    warning.split('\nFix:')[0]!.replaceAll(storage.locate(), 'the lake');
  return { ...answer, used: undefined, warnings: answer.warnings.map(shown) };
}

const READS = {
  /** The last hours and the next `count`, which share one fit. */
  present: (context: Context, { zone, factor, count }: Asked & { count: number }) =>
    onZone(context, zone, async (snapshot, summary) => {
      const present = await readPresent(snapshot, summary, factor, context.now);
      const hours = present.hours();
      const forecast = present.forecastFrom(hourOf(context.now), count);
      const [ahead, obstacle] = Array.isArray(forecast) ? [forecast] : [[], forecast];
      if (obstacle && obstacle.kind !== 'short') throw new Refusal(503, obstacle.reason);
      const isCurrent = hours.at(-1)?.time === hourOf(context.now) * HOUR_MS;
      return { ...present.source(), hours, isCurrent, ahead, whyNoForecast: obstacle?.reason };
    }),

  range: (context: Context, { zone, factor, from, until }: Asked & { from: number; until: number }) =>
    onZone(context, zone, async (snapshot, summary) => {
      const { source, hours } = await filledHours(snapshot, summary, factor, { from, until });
      return { hours: hours(), ...source() };
    }),

  /** Every zone's hour under way, where there is one, and its newest stored hour. */
  gauges: (context: Context, { zones }: { zones?: string[] }) =>
    askLake(context, async (snapshot) => {
      const gauges = [];
      for (const summary of zonesOf(snapshot.manifest).filter(({ zone }) => zones?.includes(zone) ?? true)) {
        const present = isStale(summary.last, context.now)
          ? undefined
          : await readPresent(snapshot, summary, 'lifecycle', context.now);
        const [zone, newest] = [summary.zone, newestOf(summary)];
        gauges.push({
          zone,
          newest,
          factor: present?.source().factor,
          hour: present?.hourAt(hourOf(context.now))[0],
        });
      }
      return { version: snapshot.manifest.version, gauges };
    }),

  async when(context: Context, options: WhenOptions): Promise<Answer> {
    const asked = { ...options, lake: context.lake, isPublic: context.isPublic };
    const answer = await bestStart(asked, 'public').catch((error: unknown) => {
      if (!(error instanceof GridlakeError) || error.details.file || error.details.exitCode === 2)
        throw error;
      // The fix is for the lake's owner, and names its place.
      throw new Refusal(error instanceof NoForecast ? 503 : 404, error.reason);
    });
    return withoutLake(context, inLocalTime(answer));
  },

  async result(
    context: Context,
    { name, ...scope }: { name: string; zones?: string[]; from?: string; to?: string },
  ) {
    const { queryResults } = await import('../commands/query/results.js');
    // Any other text could be taken for the path of a job file, which would be run.
    const { names } = await withScratch((scratch) => Catalog.load(context.jobs ?? [], scratch));
    if (!names.includes(name) && !ALIASES.has(name))
      throw new Refusal(404, `there is no such result. Use ${[...ALIASES.keys(), ...names].join(', ')}`);
    return withoutLake(context, (await queryResults([name], { ...context, ...scope }))[0]!);
  },

  /** From the lake's stored results, brought up to date in memory where no run has yet. */
  async report(context: Context, { zones }: { zones?: string[] }) {
    const [{ refreshAll }, { drawReport }] = await Promise.all([
      import('../commands/run/refresh-all.js'),
      import('../publish/publish.js'),
    ]);
    const options = { ...context, zones, jobs: [] };
    const computation = await withSessions(options, (sessions) =>
      askLake(options, (snapshot) => refreshAll(sessions, snapshot, options)),
    );
    const createdAt = new Date();
    return {
      // Encoding megabytes would hold up the server's thread, for each request.
      page: Buffer.from(await drawReport(computation, { createdAt, isServed: true })),
      drawnAt: createdAt.toISOString(),
    };
  },
};

export type Reads = typeof READS;

export interface Call {
  name: keyof Reads;
  input: unknown;
  context: Context;
}

export type Outcome = { value: unknown } | Pick<Refusal, 'statusCode' | 'message'>;

/** Any other error may name a path, so it goes to the log and not to the client. */
function refusalIn(error: unknown): Outcome {
  if (error instanceof Refusal) return { statusCode: error.statusCode, message: error.message };
  if (error instanceof MissingDataset) return { statusCode: 404, message: error.reason };
  if (!(error instanceof GridlakeError) || error.details.exitCode !== 2 || error.details.file) throw error;
  const { fix } = error.details;
  // A flag has a parameter of the same name.
  return { statusCode: 400, message: `${error.reason}${fix ? `: ${fix}` : ''}`.replace(/(^| )--/g, '$1') };
}

export const read: Task<Call, Outcome> = {
  module: import.meta.url,
  name: 'read',
  run: ({ name, input, context }) =>
    READS[name](context, input as never).then((value) => ({ value }), refusalIn),
};
