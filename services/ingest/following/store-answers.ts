import type { Batch } from '../../columns/batch.js';
import { constantText, numbersOf } from '../../columns/reshape.js';
import type { FeedState, Manifest, SourceRecord } from '../../lake/manifest.js';
import { replaceHours } from '../../lake/replace-hours.js';
import type { PartChange } from '../../lake/versions/log.js';
import type { LakeWriter } from '../../lake/writer.js';
import { hourOf } from '../../runtime/durations.js';
import { sha256 } from '../../runtime/hash.js';
import { joinPeriods, periodsWithout } from '../../runtime/periods.js';
import { askedWithin, followedFeeds, isStateOf, seriesIn, stateOf, tablesOf } from './followed.js';
import { overlay } from './overlay.js';
import { rangeOf, stateAfter, type Step } from './plan.js';
import type { FeedRequest } from './request.js';

export interface Answered {
  step: Step;
  askedAt: number;
  /** Each has rows. */
  tables: Map<string, Batch>;
  /** The period need not be asked for again soon. */
  settles: boolean;
}

async function stageTable(writer: LakeWriter, table: string, { length, columns }: Batch, folder: string) {
  // A series keeps the spelling under which it first came, since Parquet's readers ignore case.
  const spellings = new Map(
    seriesIn(writer.snapshot.manifest, table).map((name) => [name.toLowerCase(), name]),
  );
  const named = Object.entries(columns).map(
    ([name, cells]) => [spellings.get(name.toLowerCase()) ?? name, cells] as const,
  );
  const answer = { length, columns: { zone: constantText(table, length), ...Object.fromEntries(named) } };
  const from = hourOf(numbersOf(answer, 'datetime')[0]!);
  return replaceHours(
    writer,
    ['series', table],
    [{ zone: table, from, rows: (held) => overlay(held, answer) }],
    folder,
  );
}

export const originOf = ({ source, storedAs, zone }: FeedRequest): string =>
  storedAs === zone.id ? source : `${source} as ${storedAs}`;

const staleFrom = (state: FeedState, times: readonly number[]): FeedState =>
  times.length === 0 ? state : { ...state, staleFrom: Math.min(state.staleFrom ?? Infinity, ...times) };

/** The records once each request's zone covers all of its range that has been fetched. A feed with no data gets none. */
export function recordsCovering(
  manifest: Manifest,
  requests: readonly FeedRequest[],
  now: number,
): SourceRecord[] {
  let { sources } = manifest;
  for (const request of requests.filter((each) => tablesOf(manifest, each).length > 0)) {
    const old = sources.find(({ feed }) => isStateOf(request, feed));
    const range = rangeOf(request, old?.feed, now);
    const { covered = [], since = Infinity, starter = request.starter } = old?.feed ?? {};
    const gained = periodsWithout(askedWithin(manifest, request, [range]), covered);
    const feed = staleFrom(
      {
        ...old?.feed,
        source: request.source,
        zone: request.storedAs,
        since: Math.min(since, range.from),
        covered: joinPeriods([...covered, ...gained]),
        isLive: request.until === undefined || old?.feed?.isLive,
        starter,
      },
      gained.map(({ from }) => from),
    );
    const first = {
      origin: originOf(request),
      sha256: sha256(''),
      rows: 0,
      ingestedAt: new Date().toISOString(),
    };
    const record: SourceRecord = { ...first, dataset: 'electricity', spans: [], ...old, feed };
    sources = old ? sources.map((each) => (each === old ? record : each)) : [...sources, record];
  }
  return sources;
}

/** Commits the answers' series, and marks the zones that must be derived again. At most one answer has tables. */
export async function storeAnswers(
  writer: LakeWriter,
  answers: readonly Answered[],
  { requests, now, folder }: { requests: readonly FeedRequest[]; now: number; folder: string },
): Promise<void> {
  const fetched = { ...writer.snapshot.manifest.fetched };
  const changes: PartChange[] = [];
  const changedFrom = new Map<string, number>();
  for (const { step, tables, ...answer } of answers) {
    fetched[step.offer.name] = stateAfter(fetched[step.offer.name], step, {
      ...answer,
      tables: [...tables.keys()],
    });
    for (const [table, rows] of tables) {
      const { change, years } = await stageTable(writer, table, rows, folder);
      if (!change) continue;
      changes.push(change);
      changedFrom.set(table, years[0]!.first);
    }
  }
  const manifest = { ...writer.snapshot.manifest, parts: writer.partsAfter(), fetched };
  manifest.sources = recordsCovering(manifest, requests, now);
  const users = [...requests, ...followedFeeds(manifest).map(({ request }) => request)].filter((each) =>
    stateOf(manifest, each),
  );
  const ingestedAt = new Date().toISOString();
  const sources = manifest.sources.map((record) => {
    const request = users.find((each) => isStateOf(each, record.feed));
    if (!request) return record;
    const changed = tablesOf(manifest, request).flatMap((table) => changedFrom.get(table) ?? []);
    const isAnswered = changed.length > 0 || answers.some(({ step }) => step.request === request);
    return { ...record, ...(isAnswered && { ingestedAt }), feed: staleFrom(record.feed!, changed) };
  });
  await writer.commit({ sources, fetched, changes });
}
