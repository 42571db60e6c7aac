import { statSync } from 'node:fs';
import { writeCountry } from '../country.js';
import {
  countryOfZone,
  type Dataset,
  type FileId,
  type Format,
  FORMATS,
  PLANTS_PART,
  recentOf,
} from '../datasets.js';
import type { Part } from '../manifest.js';
import { Snapshot } from '../snapshot.js';
import { writePart, type WrittenPart } from '../write-part.js';
import { type Copies, withCopies } from './copies.js';
import { findVersion, Past, type VersionName } from './past.js';

interface Needs {
  format: Format;
  /** Only these zones will be read. */
  zones?: readonly string[];
}

const keyOf = ({ dataset, part }: Omit<FileId, 'format'>): string => `${dataset}/${part}`;

/** An earlier version. The parts that have changed since are written again in a scratch folder. */
class PastSnapshot extends Snapshot {
  private readonly rebuilt = new Map<string, string>();
  private readonly opened = new Map<Dataset, Promise<void>>();

  constructor(
    private readonly current: Snapshot,
    private readonly past: Past,
    private readonly needs: Needs & Copies,
  ) {
    const { storage, manifest, waiting } = current;
    super(
      storage,
      { ...manifest, version: past.version, parts: structuredClone(manifest.parts), sources: [] },
      waiting,
    );
  }

  override open(dataset: Dataset): Promise<void> {
    if (!this.opened.has(dataset))
      this.opened.set(dataset, dataset === 'plants' ? this.rebuildPlants() : this.rebuildCountries(dataset));
    return this.opened.get(dataset)!;
  }

  override damageOf(id: FileId, thorough: boolean): ReturnType<Snapshot['damageOf']> {
    return this.rebuilt.has(keyOf(id)) ? Promise.resolve(undefined) : this.current.damageOf(id, thorough);
  }

  override clusterUri(id: FileId): Promise<string> {
    return this.rebuilt.has(keyOf(id))
      ? this.needs.forCluster(this.rebuilt.get(keyOf(id))!)
      : this.current.clusterUri(id);
  }

  override async localPath(id: FileId): Promise<string> {
    return this.rebuilt.get(keyOf(id)) ?? this.current.localPath(id);
  }

  private add({ dataset, part, rows, zones, files }: WrittenPart): void {
    const { path, sha256 } = files[this.needs.format]!;
    const stored = { bytes: statSync(path).size, sha256, modified: 0 };
    const parts: Record<string, Part> = this.manifest.parts[dataset];
    parts[part] = {
      rows,
      zones,
      files: Object.fromEntries(FORMATS.map((each) => [each, stored])) as Part['files'],
    };
    this.rebuilt.set(keyOf({ dataset, part }), path);
  }

  private async rebuildCountries(dataset: Exclude<Dataset, 'plants'>): Promise<void> {
    const { folder, format, zones } = this.needs;
    const parts = this.manifest.parts[dataset];
    const changed = this.past.changedIn(dataset);
    const wanted = changed.filter((country) => zones?.map(countryOfZone).includes(country) ?? true);
    for (const country of changed) for (const part of [country, recentOf(country)]) delete parts[part];
    const rebuild = async (countries: string[]): Promise<void> => {
      for (const country of countries) {
        const held = await this.past.zones(dataset, country);
        if (held.size === 0) continue;
        for (const part of await writeCountry(dataset, country, held, folder, { formats: [format] }))
          this.add(part);
      }
    };
    await rebuild(wanted);
    // A zone that was not there yet is refused with a list of those that were.
    if (zones?.some((zone) => !parts[countryOfZone(zone)]))
      await rebuild(changed.filter((each) => !wanted.includes(each)));
  }

  private async rebuildPlants(): Promise<void> {
    if (this.past.plantsChangedIn === undefined) return;
    delete this.manifest.parts.plants[PLANTS_PART];
    const plants = await this.past.plants();
    if (plants)
      this.add(await writePart('plants', PLANTS_PART, [plants], this.needs.folder, [this.needs.format]));
  }
}

export async function withVersion<T>(
  current: Snapshot,
  name: VersionName,
  needs: Needs,
  work: (snapshot: Snapshot) => Promise<T>,
): Promise<T> {
  const version = await findVersion(current, name);
  if (version === current.manifest.version) return work(current);
  return withCopies(current.storage, async (copies) => {
    const snapshot = new PastSnapshot(current, await Past.of(current, version), { ...needs, ...copies });
    for (const dataset of ['electricity', 'plants'] as const) await snapshot.open(dataset);
    return work(snapshot);
  });
}
