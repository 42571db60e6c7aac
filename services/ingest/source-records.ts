import type { SourceRecord } from '../lake/manifest.js';
import type { FileOptions } from './file-options.js';
import type { ReadTable, Span } from './read-file.js';
import type { Stamp } from './sources/source.js';

/** What became of one source in this command. */
export interface Version {
  origin: string;
  sha256?: string;
  stamp?: Stamp;
  /** The records that stand for it, where it was not read. */
  unchanged?: SourceRecord[];
  tables: ReadTable[];
  problems: readonly { unrelated: boolean }[];
}

/** What a command changed in the rows that the lake had before. */
export interface Changes {
  hours: Span[];
  plants: boolean;
  /** Tables of this command that the lake does not follow in every description. */
  overruled: Set<string>;
}

const sourceOf = ({ origin, member }: SourceRecord): string =>
  member ? origin.slice(0, -member.length) : origin;

/** Tells whether a record has an hour within any of the spans. */
export function overlapTest(spans: readonly Span[], plants: boolean): (record: SourceRecord) => boolean {
  const byZone = new Map<string, Span[]>();
  for (const span of spans) if (!byZone.get(span.zone)?.push(span)) byZone.set(span.zone, [span]);
  return (record) =>
    record.dataset === 'plants'
      ? plants
      : record.spans.some(({ zone, first, last }) =>
          byZone.get(zone)?.some((span) => span.first <= last && first <= span.last),
        );
}

/** The manifest's record of sources, by which those that would change nothing are not read again. */
export class SourceRecords {
  private readonly bySource = new Map<string, SourceRecord[]>();
  private readonly options: string | undefined;

  constructor(records: readonly SourceRecord[], { dateOrder, encoding, decimal, as }: FileOptions) {
    this.options = [dateOrder, encoding, decimal, as].filter(Boolean).join(' ') || undefined;
    for (const record of records)
      if (!this.bySource.get(sourceOf(record))?.push(record)) this.bySource.set(sourceOf(record), [record]);
  }

  /** The source's records, if the lake still has all that the same bytes would give now. */
  standing(origin: string): SourceRecord[] | undefined {
    const records = this.bySource.get(origin);
    const stands = (record: SourceRecord): boolean =>
      !record.superseded && !record.partial && record.options === this.options;
    return records?.every(stands) ? records : undefined;
  }

  /** The records after this command. They are equal to the old ones if it brought nothing new. */
  updated(versions: readonly Version[], changes: Changes): SourceRecord[] {
    const isChanged = overlapTest(changes.hours, changes.plants);
    const next = new Map(this.bySource);
    for (const { origin, unchanged, stamp } of versions)
      if (unchanged && stamp)
        next.set(
          origin,
          (next.get(origin) ?? []).map((record) =>
            record.sha256 === unchanged[0]!.sha256 ? { ...record, stamp } : record,
          ),
        );
    for (const [origin, records] of next)
      next.set(
        origin,
        records.map((record) => (isChanged(record) ? { ...record, superseded: true } : record)),
      );
    for (const version of versions)
      if (version.tables.length > 0) next.set(version.origin, this.recordsOf(version, changes));
    return [...next.values()].flat();
  }

  private recordsOf(
    { origin, sha256, stamp, tables, problems }: Version,
    { overruled }: Changes,
  ): SourceRecord[] {
    const earlier = this.bySource.get(origin)?.[0];
    const ingestedAt = earlier && earlier.sha256 === sha256 ? earlier.ingestedAt : new Date().toISOString();
    return tables.map((table) => ({
      origin: table.origin,
      member: table.origin.slice(origin.length) || undefined,
      dataset: table.dataset,
      sha256: sha256!,
      rows: table.rows,
      ingestedAt,
      spans: table.zones.map(({ zone, first, last }) => ({ zone, first, last })),
      stamp,
      superseded: overruled.has(table.origin) || undefined,
      partial: problems.some((problem) => !problem.unrelated) || undefined,
      options: this.options,
    }));
  }
}
