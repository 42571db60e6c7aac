/** What an ingest did. */
export interface IngestSummary {
  /** Files whose rows were read. */
  filesRead: number;
  /** Files passed over because the lake already holds them as they are. */
  filesUnchanged: number;
  /** Files and feeds that were left out, each with the reason. */
  refused: { file: string; message: string }[];
  /** Hours that the lake lacked. */
  hoursAdded: number;
  /** Hours that the lake held with another value. */
  hoursRevised: number;
  /** Codes of the countries whose files were rewritten. */
  countries: string[];
  /** Plants written, or 0 when that dataset did not change. */
  plants: number;
  /** The feeds that answered, if any did. */
  feeds?: string[];
  /** Hours that the dataset `day_ahead` lacked, if it gained any. */
  dayAheadHours?: number;
  /** Its hours in which a figure changed, came or went, if any. */
  dayAheadRevised?: number;
  /** Hours that it lost, if any. */
  dayAheadRemoved?: number;
  /** @internal A feed was not asked, since it cannot have news yet. */
  resting?: boolean;
  /** @internal A scheduled run left older hours for the next. */
  unfinished?: boolean;
}

export const nothingIngested = (): IngestSummary => ({
  filesRead: 0,
  filesUnchanged: 0,
  refused: [],
  hoursAdded: 0,
  hoursRevised: 0,
  countries: [],
  plants: 0,
});

const DAY_AHEAD_COUNTS = ['dayAheadHours', 'dayAheadRevised', 'dayAheadRemoved'] as const;

const union = (a: string[] = [], b: string[] = []): string[] => [...new Set([...a, ...b])].sort();

export const addSummaries = (a: IngestSummary, b: IngestSummary): IngestSummary => ({
  filesRead: a.filesRead + b.filesRead,
  filesUnchanged: a.filesUnchanged + b.filesUnchanged,
  refused: [...a.refused, ...b.refused],
  hoursAdded: a.hoursAdded + b.hoursAdded,
  hoursRevised: a.hoursRevised + b.hoursRevised,
  countries: union(a.countries, b.countries),
  plants: b.plants || a.plants,
  ...((a.feeds ?? b.feeds) && { feeds: union(a.feeds, b.feeds) }),
  ...Object.fromEntries(
    DAY_AHEAD_COUNTS.flatMap((name) => (a[name] || b[name] ? [[name, (a[name] ?? 0) + (b[name] ?? 0)]] : [])),
  ),
  ...((a.resting || b.resting) && { resting: true }),
  ...((a.unfinished || b.unfinished) && { unfinished: true }),
});
