import type { Offer } from '../publishers/feed.js';
import { isSameBasis } from '../../lake/bases.js';
import { type FeedState, type Manifest, partsOf, zonesOf, type ZoneSummary } from '../../lake/manifest.js';
import { RECIPES } from '../method/recipes.js';
import { HOUR_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { commonPeriods, type Period } from '../../base/periods.js';
import { checkBases, checkGenerated } from '../../ingest/verdict.js';
import { type FeedRequest, recordedRequest } from './request.js';

export const isStateOf = ({ storedAs, source }: FeedRequest, state: FeedState | undefined): boolean =>
  state?.zone === storedAs && state.source === source;

export const stateOf = ({ sources }: Manifest, request: FeedRequest): FeedState | undefined =>
  sources.find(({ feed }) => isStateOf(request, feed))?.feed;

/** Whether the lake's zone is this feed's. A restore may have put another publisher's or another grid's in its place. */
export const fills = ({ recipe, zone }: FeedRequest, held: ZoneSummary | undefined): boolean =>
  held !== undefined && isSameBasis(held.basis, recipe.basisOf(zone)) && held.name === zone.name;

/** Every feed that the lake has a record of, with the zone that now has its id. */
export function recordedFeeds(
  manifest: Manifest,
): { request: FeedRequest; state: FeedState; held?: ZoneSummary }[] {
  const zones = new Map(zonesOf(manifest).map((summary) => [summary.zone, summary]));
  return manifest.sources.flatMap(({ feed: state }) =>
    state ? { request: recordedRequest(state), state, held: zones.get(state.zone) } : [],
  );
}

/** The zone that a request is to take over, if it has another basis or holds another grid. */
export function takenOverBy(manifest: Manifest, request: FeedRequest): ZoneSummary | undefined {
  if (!request.replaces) return undefined;
  const held = zonesOf(manifest).find(({ zone }) => zone === request.storedAs);
  return fills(request, held) ? undefined : held;
}

export const followedFeeds = (manifest: Manifest): ReturnType<typeof recordedFeeds> =>
  recordedFeeds(manifest).filter(({ request, held }) => fills(request, held));

/** The feed of an earlier release that this request is to take the place of. Only naming production keeps that one. */
export const switchingFeed = (manifest: Manifest, { recipe, zone, storedAs }: FeedRequest) =>
  recipe === RECIPES.production || !manifest.sources.some(({ feed }) => feed?.switches)
    ? undefined
    : followedFeeds(manifest).find(
        ({ request, state }) => state.switches && state.zone === storedAs && request.zone.id === zone.id,
      );

/** The request as this lake takes it. A zone that switches keeps its span, as does one that is replaced with no range. */
export function inLake(manifest: Manifest, request: FeedRequest): FeedRequest {
  const { state, held } = switchingFeed(manifest, request) ?? {};
  if (!state || !held) return { ...request, from: request.from ?? takenOverBy(manifest, request)?.first };
  return {
    ...request,
    replaces: true,
    starter: state.starter,
    from: Math.min(request.from ?? Infinity, state.since, held.first),
    until: request.until && Math.max(request.until, held.last + HOUR_MS),
  };
}

/** A drop or a restore may have ended the following of a zone while it was fetched. */
export function stillWanted(manifest: Manifest, requests: readonly FeedRequest[]): FeedRequest[] {
  const zones = zonesOf(manifest);
  const isFollowed = (request: FeedRequest): boolean =>
    fills(
      request,
      zones.find(({ zone }) => zone === request.storedAs),
    );
  return requests.filter((each) => !each.isUnnamed || isFollowed(each) || switchingFeed(manifest, each));
}

export const seriesIn = (manifest: Manifest, table: string): string[] => [
  ...new Set(partsOf(manifest, 'series', table).flatMap((part) => manifest.parts.series[part]!.series!)),
];

export const ownOffersOf = (manifest: Manifest, { recipe, zone }: FeedRequest): Offer[] =>
  recipe.ownOffers(zone, (table) => seriesIn(manifest, table));

export const neighbourOffersOf = (manifest: Manifest, { recipe, zone }: FeedRequest): Offer[] =>
  recipe.neighbourOffers?.(zone, (table) => seriesIn(manifest, table)) ?? [];

export const offersOf = (manifest: Manifest, request: FeedRequest): Offer[] => [
  ...ownOffersOf(manifest, request),
  ...neighbourOffersOf(manifest, request),
];

export const tablesOf = (manifest: Manifest, request: FeedRequest): string[] =>
  offersOf(manifest, request).flatMap(({ name }) => manifest.fetched[name]?.tables ?? []);

/** Those parts of the periods for which the zone's own series have been asked. */
export const askedWithin = (manifest: Manifest, request: FeedRequest, periods: Period[]): Period[] =>
  ownOffersOf(manifest, request).reduce(
    (left, { name }) => commonPeriods(left, manifest.fetched[name]?.asked ?? []),
    periods,
  );

/** Refuses what the lake could not take, before anything is fetched. */
export function checkRequests(manifest: Manifest, requests: readonly FeedRequest[]): void {
  const tables = requests.map(({ name, storedAs, recipe, zone }) => ({
    name,
    generated: false,
    zones: [{ zone: storedAs, basis: recipe.basisOf(zone) }],
  }));
  checkGenerated(manifest, tables);
  checkBases(
    manifest,
    tables.filter((_, at) => !requests[at]!.replaces),
  );
  checkBases(manifest, tables, true);
  const zones = zonesOf(manifest);
  for (const request of requests) {
    const held = zones.find(({ zone }) => zone === request.storedAs);
    if (!held || fills(request, held) || request.replaces) continue;
    throw new GridlakeError(`the lake's ${held.zone} holds ${held.name}, which is another grid`, {
      file: request.name,
      fix: 'give it an id of its own with --as, take the zone over with --replace, or use another lake with --lake',
    });
  }
}
