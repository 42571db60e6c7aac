import type { Batch } from '../../base/columns/batch.js';
import { constantText, numbersOf } from '../../base/columns/reshape.js';
import type { FeedState, Manifest, SourceRecord } from '../../lake/manifest.js';
import { replaceHours } from '../../lake/replace-hours.js';
import type { PartChange } from '../../lake/versions/log.js';
import type { LakeWriter } from '../../lake/writer.js';
import { hourOf } from '../../base/durations.js';
import { sha256 } from '../../base/hash.js';
import { joinPeriods, periodsWithout } from '../../base/periods.js';
import { askedWithin, followedFeeds, isStateOf, offersOf, seriesIn, stateOf, tablesOf } from './followed.js';
import type { Notes } from './notes.js';
import { overlay, withdrawsMost } from './overlay.js';
import { mayDoubt, rangeOf, stateAfter, type Step } from './plan.js';
import type { FeedRequest } from './request.js';

export interface Answered {
  step: Step;
  askedAt: number;
  /** Each has rows. */
  tables: Map<string, Batch>;
  /** The period need not be asked for again soon. */
  settles: boolean;
}

async function stageTable(
  writer: LakeWriter,
  table: string,
  { length, columns }: Batch,
  { folder, doubts }: { folder: string; doubts: boolean },
) {
  // A series keeps the spelling under which it first came, since Parquet's readers ignore case.
  const spellings = new Map(
    seriesIn(writer.snapshot.manifest, table).map((name) => [name.toLowerCase(), name]),
  );
  const named = Object.entries(columns).map(
    ([name, cells]) => [spellings.get(name.toLowerCase()) ?? name, cells] as const,
  );
  const answer = { length, columns: { zone: constantText(table, length), ...Object.fromEntries(named) } };
  const from = hourOf(numbersOf(answer, 'datetime')[0]!);
  let isDoubted = false;
  function rows(held?: Batch): Batch | undefined {
    isDoubted = doubts && withdrawsMost(held, answer);
    return isDoubted ? held : overlay(held, answer);
  }
  return {
    ...(await replaceHours(writer, ['series', table], [{ zone: table, from, rows }], folder)),
    isDoubted,
  };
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
        switches: undefined,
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
  {
    requests,
    now,
    folder,
    force,
    notes,
  }: { requests: readonly FeedRequest[]; now: number; folder: string; force?: boolean; notes: Notes },
): Promise<void> {
  const fetched = { ...writer.snapshot.manifest.fetched };
  const changes: PartChange[] = [];
  /** By offer and by table. That a neighbour was asked changes a zone's figures too, even if it had nothing. */
  const changedFrom: [name: string, time: number][] = [];
  for (const { step, tables, ...answer } of answers) {
    const [{ offer, period, request }, old] = [step, fetched[step.offer.name]];
    let isDoubted = false;
    for (const [table, rows] of tables) {
      const staged = await stageTable(writer, table, rows, { folder, doubts: !force && mayDoubt(old, now) });
      isDoubted ||= staged.isDoubted;
      if (!staged.change) continue;
      changes.push(staged.change);
      changedFrom.push([table, staged.years[0]!.first]);
      // With its first series, what was asked before takes on another meaning.
      if (old?.asked[0] && old.tables.length === 0) changedFrom.push([table, old.asked[0].from]);
    }
    for (const { from } of periodsWithout([period], old?.asked ?? [])) changedFrom.push([offer.name, from]);
    fetched[offer.name] = stateAfter(old, step, { ...answer, tables: [...tables.keys()], isDoubted });
    const doubt = `an answer for ${offer.name} withdraws most values of a large series. The lake keeps them, and the next run asks again`;
    if (isDoubted) notes.set(request.name, doubt, [[doubt]]);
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
    const names = offersOf(manifest, request).flatMap(({ name }) => [name, ...(fetched[name]?.tables ?? [])]);
    const changed = changedFrom.flatMap(([name, time]) => (names.includes(name) ? time : []));
    const isAnswered = changed.length > 0 || answers.some(({ step }) => step.request === request);
    return { ...record, ...(isAnswered && { ingestedAt }), feed: staleFrom(record.feed!, changed) };
  });
  await writer.commit({ sources, fetched, changes });
}
