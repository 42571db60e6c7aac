import { sourceOf, type SourceRecord } from '../lake/manifest.js';
import { supersedeArchived } from '../lake/source-archive.js';
import type { YearChange } from '../lake/versions/compare.js';
import type { LakeWriter } from '../lake/writer.js';
import { tableSettings } from './datasets/table-options.js';
import type { FileOptions } from './file-options.js';
import type { ReadTable, Span } from './read-file.js';
import type { Stamp } from '../storage/download/request.js';
import { groupBy } from '../base/group-by.js';

/** What became of one source in this command. */
export interface SeenSource {
  origin: string;
  sha256?: string;
  stamp?: Stamp;
  /** The records that stand for it, where it was not read. */
  unchanged?: SourceRecord[];
  tables: ReadTable[];
  problems: readonly { unrelated: boolean }[];
}

/** Tells whether a record has an hour within any of the spans. */
export function overlapTest(spans: readonly Span[], plants: boolean): (record: SourceRecord) => boolean {
  const byZone = groupBy(spans, (span) => span.zone);
  return (record) =>
    record.dataset === 'plants'
      ? plants
      : record.spans.some(({ zone, first, last }) =>
          byZone.get(zone)?.some((span) => span.first <= last && first <= span.last),
        );
}

/** Marks the sources whose rows are about to change, and returns the manifest's records for the commit. */
export async function supersede(
  { snapshot, lock }: LakeWriter,
  years: readonly YearChange[],
  plants: boolean,
): Promise<SourceRecord[]> {
  const spans = years.flatMap(({ zone, replaced }) => (replaced ? { zone, ...replaced } : []));
  const isChanged = overlapTest(spans, plants);
  if (spans.length > 0 || plants)
    await supersedeArchived(snapshot.storage, lock, snapshot.manifest, isChanged);
  return snapshot.manifest.sources.map((record) =>
    isChanged(record) ? { ...record, superseded: true } : record,
  );
}

/** The lake's record of sources, by which those that would change nothing are not read again. */
export class SourceRecords {
  private readonly known: Map<string, SourceRecord[]>;
  private readonly options: string | undefined;
  private readonly byDefault: true | undefined;

  constructor(records: readonly SourceRecord[], options: FileOptions) {
    const { dateOrder, encoding, decimal, as } = options;
    const settings = tableSettings(options).map((setting) => setting.join('='));
    this.options = [dateOrder, encoding, decimal, as, ...settings].filter(Boolean).join(' ') || undefined;
    this.byDefault = options.byDefault;
    this.known = groupBy(records, sourceOf);
  }

  /**
   * The source's records, if the same bytes need not be read again. Read a named source again only if the lake lacks
   * some of its rows. A file in an inbox is applied once, or it would undo every later revision.
   */
  recordsStillHeld(origin: string, inInbox = false): SourceRecord[] | undefined {
    const records = this.known.get(origin);
    const stands = ({ superseded, partial, options }: SourceRecord): boolean =>
      inInbox ? !partial || options === this.options : !superseded && !partial && options === this.options;
    return records?.every(stands) ? records : undefined;
  }

  /** The manifest's records after this command. They are equal to the old ones if it brought nothing new. */
  updated(
    records: readonly SourceRecord[],
    seen: readonly SeenSource[],
    overruled: ReadonlySet<string>,
  ): SourceRecord[] {
    const next = groupBy(records, sourceOf);
    for (const source of seen) {
      const { origin, unchanged, stamp, tables } = source;
      if (tables.length > 0) next.set(origin, this.recordsOf(source, overruled));
      if (!unchanged || !stamp) continue;
      const current = next.get(origin) ?? this.known.get(origin) ?? [];
      next.set(
        origin,
        current.map((record) => (record.sha256 === unchanged[0]!.sha256 ? { ...record, stamp } : record)),
      );
    }
    return [...next.values()].flat();
  }

  private recordsOf(
    { origin, sha256, stamp, tables, problems }: SeenSource,
    overruled: ReadonlySet<string>,
  ): SourceRecord[] {
    const earlier = this.known.get(origin)?.[0];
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
      byDefault: this.byDefault,
    }));
  }
}
