import { statSync } from 'node:fs';
import { writeCountry } from '../country.js';
import { countryOfZone, type FileId, type Format, FORMATS, PLANTS_PART, recentOf } from '../datasets.js';
import type { Manifest, Part } from '../manifest.js';
import { Snapshot } from '../snapshot.js';
import { writePart, type WrittenPart } from '../write-part.js';
import { findVersion, Past, type VersionName } from './past.js';

export interface Needs {
  /** A scratch folder that outlasts the snapshot. */
  folder: string;
  format: Format;
  /** Only these zones will be read. */
  zones?: readonly string[];
}

/** An earlier version. The parts that have changed since are written again in a scratch folder. */
class PastSnapshot extends Snapshot {
  constructor(
    current: Snapshot,
    manifest: Manifest,
    private readonly rebuilt: ReadonlyMap<string, string>,
  ) {
    super(current.storage, manifest, current.waiting);
  }

  override readonly isPast = true;

  override damageOf(id: FileId, thorough: boolean): ReturnType<Snapshot['damageOf']> {
    return this.rebuilt.has(id.part) ? Promise.resolve(undefined) : super.damageOf(id, thorough);
  }

  override clusterUri(id: FileId): string {
    return this.rebuilt.has(id.part) ? `file:${this.rebuilt.get(id.part)}` : super.clusterUri(id);
  }

  protected override async localPath(id: FileId): Promise<string> {
    return this.rebuilt.get(id.part) ?? super.localPath(id);
  }
}

export async function snapshotAsOf(
  current: Snapshot,
  name: VersionName,
  { folder, format, zones }: Needs,
): Promise<Snapshot> {
  const version = await findVersion(current, name);
  if (version === current.manifest.version) return current;
  const past = await Past.of(current, version);
  const parts = structuredClone(current.manifest.parts);
  const rebuilt = new Map<string, string>();
  function add({ dataset, part, rows, zones, files }: WrittenPart): void {
    const { path, sha256 } = files[format];
    const stored = { bytes: statSync(path).size, sha256, modified: 0 };
    parts[dataset][part] = {
      rows,
      zones,
      files: Object.fromEntries(FORMATS.map((each) => [each, stored])) as Part['files'],
    };
    rebuilt.set(part, path);
  }

  const changed = past.countries;
  const wanted = changed.filter((country) => zones?.map(countryOfZone).includes(country) ?? true);
  for (const country of changed)
    for (const part of [country, recentOf(country)]) delete parts.electricity[part];
  async function rebuild(countries: string[]): Promise<void> {
    for (const country of countries) {
      const held = await past.zones(country);
      if (held.size > 0) (await writeCountry(country, held, folder, { formats: [format] })).forEach(add);
    }
  }
  await rebuild(wanted);
  // A zone that was not there yet is refused with a list of those that were.
  if (zones?.some((zone) => !parts.electricity[countryOfZone(zone)]))
    await rebuild(changed.filter((each) => !wanted.includes(each)));
  if (past.plantsChangedIn !== undefined) {
    delete parts.plants[PLANTS_PART];
    const plants = await past.plants();
    if (plants) add(await writePart('plants', PLANTS_PART, [plants], folder, [format]));
  }
  return new PastSnapshot(current, { ...current.manifest, version, parts, sources: [] }, rebuilt);
}
