// Some bidding zones' prices are licensed for private use only, with all that is derived from them. Whatever publishes
// or serves reads the lake through this view, so no job, forecast or page has a private price to pass on.
import type { TextColumn } from '../base/columns/batch.js';
import { numbersOf } from '../base/columns/reshape.js';
import { listed } from '../base/words.js';
import type { Dataset, FileId, Format } from './datasets.js';
import { hasDataset } from './manifest.js';
import { Snapshot } from './snapshot.js';
import type { Copies } from './versions/copies.js';

/** A version of the lake in which private prices are blank. A file that has any is written again in a scratch folder. */
export class PublicView extends Snapshot {
  private readonly blanked = new Map<string, Promise<string | undefined>>();

  constructor(
    readonly whole: Snapshot,
    private readonly copies: Copies,
  ) {
    super(whole.storage, whole.manifest, whole.waiting);
  }

  override open(dataset: Dataset): Promise<void> {
    return this.whole.open(dataset);
  }

  override damageOf(id: FileId, thorough: boolean): ReturnType<Snapshot['damageOf']> {
    return this.whole.damageOf(id, thorough);
  }

  override async localPath(id: FileId): Promise<string> {
    return (await this.copyOf(id)) ?? this.whole.localPath(id);
  }

  override async clusterUri(id: FileId): Promise<string> {
    const copy = await this.copyOf(id);
    return copy === undefined ? this.whole.clusterUri(id) : this.copies.forCluster(copy);
  }

  /** The zones that have a private price. */
  async privateZones(): Promise<string[]> {
    const zones = new Set<string>();
    for (const part of Object.keys(this.manifest.parts.day_ahead)) {
      const rows = await this.read({ dataset: 'day_ahead', part, format: 'parquet' }, [
        'zone',
        'price_is_private',
      ]);
      const { codes, values } = rows.columns.zone as TextColumn;
      numbersOf(rows, 'price_is_private').forEach(
        (flag, row) => flag === 1 && zones.add(values[codes[row]!]!),
      );
    }
    return [...zones].sort();
  }

  /** Undefined for a file that has no private price. */
  private copyOf(id: FileId): Promise<string | undefined> | undefined {
    const { dataset, part, format } = id;
    if (dataset !== 'day_ahead' || format === 'steps') return undefined;
    const key = `${part}.${format}`;
    if (!this.blanked.has(key)) this.blanked.set(key, this.blank({ dataset, part, format }));
    return this.blanked.get(key);
  }

  private async blank(id: FileId & { format: Format }): Promise<string | undefined> {
    const rows = await this.read(id);
    const isPrivate = numbersOf(rows, 'price_is_private');
    if (!isPrivate.includes(1)) return undefined;
    rows.columns.price_eur_mwh = numbersOf(rows, 'price_eur_mwh').map((price, row) =>
      isPrivate[row] === 1 ? NaN : price,
    );
    const { writePart } = await import('./write-part.js');
    return (await writePart(id.dataset, id.part, [rows], this.copies.folder, [id.format])).files[id.format]!
      .path;
  }

  private async read(id: FileId & { format: Format }, names?: readonly string[]) {
    const { readWhole } = await import('./read-whole.js');
    return readWhole(await this.whole.localFile(id), names).catch((error: unknown) =>
      this.whole.blameDamage([id], error),
    );
  }
}

export async function withPublicView<T>(
  snapshot: Snapshot,
  work: (view: Snapshot) => Promise<T>,
): Promise<T> {
  await snapshot.open('day_ahead');
  if (snapshot instanceof PublicView || !hasDataset(snapshot.manifest, 'day_ahead')) return work(snapshot);
  const { withCopies } = await import('./versions/copies.js');
  return withCopies(snapshot.storage, (copies) => work(new PublicView(snapshot, copies)));
}

/** What to tell of a result that read these datasets, of these zones or of all. */
export async function blankPriceWarnings(
  snapshot: Snapshot,
  { name, datasets }: { name: string; datasets: readonly Dataset[] },
  zones: readonly string[] | undefined,
): Promise<string[]> {
  if (!(snapshot instanceof PublicView) || !datasets.includes('day_ahead')) return [];
  const hidden = (await snapshot.privateZones()).filter((zone) => zones?.includes(zone) ?? true);
  if (hidden.length === 0) return [];
  return [
    `${name} was computed with the prices of ${listed(hidden)} blank, since they are for private use only. ` +
      '`gridlake query` uses them.',
  ];
}
