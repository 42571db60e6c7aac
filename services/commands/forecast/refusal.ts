import { MOST_HOURS_BEHIND, type Obstacle } from '../../forecast/history.js';
import { isSameBasis } from '../../lake/bases.js';
import { countryOfZone } from '../../lake/datasets.js';
import { feedRecordOf, feedRecordsOf, unknownFuelsRefusal } from '../../lake/feed-states.js';
import { zonesOf } from '../../lake/manifest.js';
import { BEST_FIRST } from '../../feeds/method/recipes.js';
import { biddingZonesOf } from '../../feeds/publishers/bidding-zones.js';
import { HOUR_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { clockText } from '../../base/time-zone.js';
import type { Grid, GridOptions } from '../../lake/grid.js';

/** The feed that the zone follows, or else one that covers its grid and the zone that it would fill. */
function feedFor({ summary: { zone, basis }, manifest }: Grid): { source: string; zone: string } | undefined {
  const feeds = feedRecordsOf(manifest, zonesOf(manifest)).map(({ feed }) => feed!);
  const followed = feeds.find((feed) => feed.zone === zone);
  const id = followed?.source.split(':')[1] ?? zone;
  const best = BEST_FIRST.find(({ feed }) => feed.zones.get(id)?.id === id);
  const source = `${best?.name}:${id}`;
  if (followed)
    return { source: followed.switches || followed.source === source ? id : followed.source, zone };
  if (!best) return undefined;
  if (isSameBasis(basis, 'energy-charts')) return { source: `production:${id}`, zone };
  // A zone has one basis, so another publisher's hours need a zone of their own.
  const isOwn = isSameBasis(best.basisOf(best.feed.zones.get(id)!), basis);
  return {
    source: id,
    zone: isOwn ? zone : (feeds.find((each) => each.source === source)?.zone ?? `${zone}-OPEN`),
  };
}

function howToFetch(grid: Grid, { kind }: Obstacle, at: number): string {
  const feed = feedFor(grid);
  if (!feed)
    return `run \`gridlake ingest FILE\` with ${kind === 'stale' ? 'newer' : 'more'} hours of ${grid.zone}`;
  const [year, thisYear] = [at, Date.now()].map((time) => new Date(time).getUTCFullYear()) as [
    number,
    number,
  ];
  // With no range a feed fetches only what it lacks since its first hour, or for a new zone since last year.
  const isNewsEnough = year >= thisYear && kind === 'stale' && at > grid.summary.last;
  const range = isNewsEnough ? '' : `:${Math.min(year, thisYear) - 1}..${year < thisYear ? year : ''}`;
  const as = feed.source.split(':').at(-1) === feed.zone ? '' : ` --as ${feed.zone}`;
  const command = `run \`gridlake ingest ${feed.source}${range}${as}\``;
  return feed.zone === grid.zone ? command : `${command} and ask for --zone ${feed.zone}`;
}

export class NoForecast extends GridlakeError {}

/** Says why there is no forecast from `at`, and how to get one. */
export function refusal(grid: Grid, obstacle: Obstacle, at: number, options: GridOptions): GridlakeError {
  const { kind, newest, reason } = obstacle;
  const state = feedRecordOf(grid.manifest, grid.summary)?.feed;
  if (state?.unknownFuels?.some(({ year }) => year === new Date(at).getUTCFullYear()))
    return new NoForecast(...unknownFuelsRefusal(state));
  const canFetch = !grid.generated && at < Date.now() + MOST_HOURS_BEHIND * HOUR_MS;
  const next =
    kind === 'stale' && newest !== undefined && `${clockText(newest + HOUR_MS).replace(' ', 'T')}Z`;
  const fixes = [
    ...(options.asOf === undefined ? [] : ['leave out --as-of']),
    ...(canFetch ? [howToFetch(grid, obstacle, at)] : []),
    ...(next ? [`forecast from the end of the data with --at ${next}`] : []),
  ];
  return new NoForecast(reason, {
    fix:
      fixes.join(', or ') || "ask about a later time. `gridlake status` shows the zone's first and last hour",
  });
}

/** The prices from `at` up to the deadline. */
export function howToFetchPrices({ zone, manifest }: Grid, at: number, deadline: number): string {
  const country = countryOfZone(zone);
  const markets = biddingZonesOf(country);
  if (markets.length === 0) return `leave out --minimize, as gridlake has no source of prices for ${zone}`;
  const [first, last, thisYear] = [at, deadline, Date.now()].map((time) => new Date(time).getUTCFullYear());
  const range = first! < thisYear! ? `:${first}..${last! < thisYear! ? last : ''}` : '';
  const command = `run \`gridlake ingest day-ahead:${country}${range}${zone === country ? '' : ` --as ${zone}`}\``;
  const isChosen = markets.length === 1 || manifest.dayAhead?.[zone]?.biddingZone !== undefined;
  return isChosen ? command : `${command} with --bidding-zone and one of ${markets.join(', ')}`;
}
