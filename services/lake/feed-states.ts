import { type Period, periodsWithout } from '../runtime/periods.js';
import { isSameBasis } from './bases.js';
import type { Manifest, SourceRecord, ZoneSummary } from './manifest.js';

/** The record of the feed that fills a zone. One that it was taken over from keeps its record, for a restore. */
export const feedRecordOf = ({ sources }: Manifest, { zone, basis }: ZoneSummary): SourceRecord | undefined =>
  sources.findLast(({ feed }) => feed?.zone === zone && isSameBasis(feed.source.split(':')[0]!, basis));

/** Once the lake has lost these series their hours are missing again, so that the next fetch brings them. */
export function fetchedWithout(
  { fetched }: Manifest,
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
