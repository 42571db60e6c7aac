import { isDeepStrictEqual } from 'node:util';
import type { Result, Row } from '../columns/schema.js';
import type { LoadedJob } from '../engine/job/load.js';
import { compareKeys } from '../engine/rdd/keys.js';
import { addDependencies, fileStamp } from '../engine/session/dependencies.js';
import { type Computed, Session } from '../engine/session/session.js';
import { countryOfZone, type Dataset } from '../lake/datasets.js';
import type { LakeWriter } from '../lake/writer.js';
import { readStoredResult, type StoredResult, storeResult } from '../publish/stored-result.js';
import { sha256 } from '../runtime/hash.js';
import { buildHash } from '../runtime/version.js';

/** `updated` means that only the countries that changed were computed. */
export type Freshness = 'computed' | 'updated' | 'unchanged';

/** Brings results up to date with the least work that gives the same rows as computing them afresh. */
export class Refresher {
  private readonly settings: string;
  private readonly narrowed = new Map<string, Session>();

  constructor(
    private readonly session: Session,
    private readonly writer: LakeWriter,
    private readonly force: boolean,
  ) {
    const { api, format, zones, engine } = session.options;
    this.settings = sha256(JSON.stringify([buildHash(), api, format, zones, engine.name]));
  }

  async refresh(loaded: LoadedJob): Promise<Result & { freshness: Freshness }> {
    const { name, columns, incrementalBy } = loaded.job;
    const stored = this.force ? undefined : await readStoredResult(this.writer.snapshot.storage, name);
    const changed = stored && (await this.changedCountries(stored));
    if (stored && changed?.length === 0) return { name, columns, rows: stored.rows, freshness: 'unchanged' };

    const inPart = stored && changed && incrementalBy;
    const { rows, dependencies } = await (inPart
      ? this.update(loaded, stored, changed)
      : this.session.compute(loaded));
    const parts = Object.fromEntries(
      dependencies.datasets.map((dataset) => [dataset, this.partHashes(dataset)]),
    );
    await storeResult(this.writer, name, { settings: this.settings, dependencies, parts, columns, rows });
    return { name, columns, rows, freshness: inPart ? 'updated' : 'computed' };
  }

  private partHashes(dataset: Dataset): Record<string, string> {
    const { snapshot, zones } = this.session.options;
    const inScope = (part: string): boolean =>
      dataset === 'plants' || (zones?.map(countryOfZone).includes(part) ?? true);
    const parts = Object.entries(snapshot.manifest.parts[dataset]).filter(([part]) => inScope(part));
    // The CSV's hash is the same for the same rows, which is not so of Avro.
    return Object.fromEntries(parts.map(([part, { files }]) => [part, files.csv.sha256]));
  }

  /** The countries whose hours changed, or undefined if anything else did. */
  private async changedCountries({
    settings,
    dependencies,
    parts,
  }: StoredResult): Promise<string[] | undefined> {
    const { catalog } = this.session.options;
    if (settings !== this.settings || dependencies.untracked) return undefined;
    for (const [name, codeHash] of Object.entries(dependencies.jobs)) {
      if (!catalog.has(name) || (await catalog.get(name)).codeHash !== codeHash) return undefined;
    }
    for (const [path, stamp] of Object.entries(dependencies.files))
      if ((await fileStamp(path)) !== stamp) return undefined;
    if (parts.plants && !isDeepStrictEqual(parts.plants, this.partHashes('plants'))) return undefined;
    const before = parts.electricity;
    if (!before) return [];
    const now = this.partHashes('electricity');
    if (Object.keys(before).some((country) => !(country in now))) return undefined;
    return Object.keys(now).filter((country) => now[country] !== before[country]);
  }

  private async update(loaded: LoadedJob, stored: StoredResult, countries: string[]): Promise<Computed> {
    let session = this.narrowed.get(countries.join());
    if (!session)
      this.narrowed.set(countries.join(), (session = new Session({ ...this.session.options, countries })));
    const { rows, dependencies } = await session.compute(loaded);
    const countryOf = (row: Row): string => countryOfZone(row[loaded.job.incrementalBy!] as string);
    const isChanged = (row: Row): boolean => countries.includes(countryOf(row));
    const merged = [...stored.rows.filter((row) => !isChanged(row)), ...rows.filter(isChanged)];
    addDependencies(dependencies, stored.dependencies);
    return { rows: merged.sort((a, b) => compareKeys(countryOf(a), countryOf(b))), dependencies };
  }
}
