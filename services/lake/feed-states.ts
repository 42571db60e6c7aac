import { HOUR_MS } from '../base/durations.js';
import { type Period, periodsWithout } from '../base/periods.js';
import { clockText } from '../base/time-zone.js';
import { listed, roughDuration } from '../base/words.js';
import { BASES, isSameBasis } from './bases.js';
import {
  type FeedState,
  type Manifest,
  newestOf,
  type SourceRecord,
  zonesOf,
  type ZoneSummary,
} from './manifest.js';

const basisOfFeed = ({ source }: FeedState): string =>
  source.split(':')[0]!.replace('production', 'energy-charts');

/** The record of the feed that fills a zone. One that it was taken over from keeps its record, for a restore. */
export const feedRecordOf = (
  { sources }: Pick<Manifest, 'sources'>,
  { zone, basis }: ZoneSummary,
): SourceRecord | undefined =>
  sources.findLast(({ feed }) => feed?.zone === zone && isSameBasis(basisOfFeed(feed), basis));

export function feedRecordsOf(manifest: Manifest, zones: readonly ZoneSummary[]): SourceRecord[] {
  const sources = manifest.sources.filter(({ feed }) => feed);
  return zones.flatMap((zone) => feedRecordOf({ sources }, zone) ?? []);
}

/** One warning of why these feeds' zones have years without figures, if any has. */
export function unknownFuelsWarning(...feeds: (FeedState | undefined)[]): string[] {
  const [first, ...others] = feeds.flatMap((feed) => {
    const years = feed?.unknownFuels?.map(({ year, pct }) => `${year} (${pct}%)`);
    return years ? { zone: feed!.zone, years: listed(years) } : [];
  });
  if (!first) return [];
  const warning = `${first.zone} has no intensity for ${first.years}, as over a fifth of its generation is of unknown fuel.`;
  if (others.length === 0) return [warning];
  const rest = others.map(({ zone, years }) => `${zone} in ${years}`);
  return [`${warning} The same goes for ${listed(rest, 6)}.`];
}

/** The arguments of an error for a question about such a year. More hours of the same feed would not help. */
export const unknownFuelsRefusal = (feed: FeedState) =>
  [unknownFuelsWarning(feed)[0]!, { fix: "ingest another publisher's hourly files for it" }] as const;

/** How old a zone's newest figure is, if its feed is expected to bring new ones. */
export function feedAgeOf(manifest: Manifest, summary: ZoneSummary) {
  const feed = feedRecordOf(manifest, summary)?.feed;
  if (!feed?.isLive && !feed?.askedAt) return undefined;
  // Its hours may be on time, and have no figures all the same.
  const isWithheld = feed.unknownFuels?.at(-1)?.year === summary.years.at(-1)?.year;
  const newest = (isWithheld ? summary.last : newestOf(summary)) ?? summary.first;
  const { lateAfterHours = 12 } = BASES[summary.basis];
  return {
    source: feed.source,
    newest,
    ageHours: Math.floor((Date.now() - newest) / HOUR_MS),
    lateAfterHours,
  };
}

export interface LateFeed {
  zone: string;
  source: string;
  ageHours: number;
  message: string;
}

export const lateFeeds = (manifest: Manifest, zones = zonesOf(manifest)): LateFeed[] =>
  zones.flatMap((summary) => {
    const age = feedAgeOf(manifest, summary);
    if (!age || age.ageHours <= age.lateAfterHours) return [];
    const { zone } = summary;
    const { source, ageHours, newest } = age;
    const message = `${zone} has had no new figure from ${source} for ${roughDuration(ageHours * HOUR_MS)}, since ${clockText(newest)} UTC.`;
    return { zone, source, ageHours, message };
  });

/** Once the lake has lost these series their hours are missing again, so that the next fetch brings them. */
export function fetchedWithout(
  { fetched }: Pick<Manifest, 'fetched'>,
  lost: readonly (Period & { table: string })[],
): Manifest['fetched'] {
  const states = Object.entries(fetched).map(([name, state]) => {
    const gone = lost.filter(({ table }) => state.tables.includes(table));
    return [
      name,
      { ...state, asked: periodsWithout(state.asked, gone), settled: periodsWithout(state.settled, gone) },
    ] as const;
  });
  return Object.fromEntries(states);
}

/** Likewise for zones whose day-ahead rows were dropped or restored. Their ranges and bidding zones stay. */
export const dayAheadWithout = ({ dayAhead }: Manifest, zones: readonly string[]): Manifest['dayAhead'] =>
  dayAhead &&
  Object.fromEntries(
    Object.entries(dayAhead).map(([zone, state]) => [
      zone,
      zones.includes(zone) ? { ...state, series: {} } : state,
    ]),
  );
