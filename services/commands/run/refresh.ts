import type { Result, Row } from '../../base/columns/schema.js';
import type { LoadedJob } from '../../engine/job/load.js';
import { compareKeys } from '../../engine/rdd/keys.js';
import { addDependencies, fileStamp } from '../../engine/session/dependencies.js';
import { checkNoCycle, type Computed, Session, type SessionOptions } from '../../engine/session/session.js';
import { countryOfZone, type Dataset, PLANTS_PART } from '../../lake/datasets.js';
import type { Manifest } from '../../lake/manifest.js';
import { readStoredResult, settingsHash, type StoredResult } from '../../publish/stored-result.js';

/** `updated` means that only what changed was computed. */
export type Freshness = 'computed' | 'updated' | 'unchanged';

export type Refreshed = Result & Computed & { freshness: Freshness };

interface Changed {
  countries: string[];
  firstYear: number;
}

/** Brings results up to date with the least work that gives the same rows as computing them afresh. */
export class Refresher {
  /** What the lake's cache should now hold. */
  readonly toStore = new Map<string, StoredResult>();
  private readonly options: SessionOptions;
  private readonly settings: string;
  private readonly refreshed = new Map<string, Promise<Refreshed>>();

  constructor(
    options: SessionOptions,
    private readonly force: boolean,
  ) {
    const { api, format, zones, engine } = options;
    this.settings = settingsHash(api, format, zones, engine.name);
    this.options = { ...options, resultOf: (loaded, readers) => this.refresh(loaded, readers) };
  }

  refresh(loaded: LoadedJob, readers: readonly string[] = []): Promise<Refreshed> {
    const { name } = loaded.job;
    checkNoCycle(name, readers);
    if (!this.refreshed.has(name)) this.refreshed.set(name, this.refreshOnce(loaded, readers));
    return this.refreshed.get(name)!;
  }

  private async refreshOnce(loaded: LoadedJob, readers: readonly string[]): Promise<Refreshed> {
    const { name, columns, incrementalBy } = loaded.job;
    const stored = this.force ? undefined : await readStoredResult(this.options.snapshot.storage, name);
    const changed = stored && (await this.changedSince(stored));
    if (stored && changed?.countries.length === 0)
      return { name, columns, rows: stored.rows, dependencies: stored.dependencies, freshness: 'unchanged' };

    const inPart = stored && changed && incrementalBy;
    const { rows, dependencies, kept } = await (inPart
      ? this.update(loaded, readers, stored, changed)
      : new Session(this.options).compute(loaded, readers));
    this.toStore.set(name, {
      settings: this.settings,
      dependencies,
      marks: this.marksOf(dependencies.datasets),
      columns,
      rows,
    });
    return { name, columns, rows, dependencies, kept, freshness: inPart ? 'updated' : 'computed' };
  }

  private marksOf(datasets: readonly Dataset[]): Manifest['marks'] {
    const { snapshot, zones } = this.options;
    const isRead = (part: string): boolean =>
      part === PLANTS_PART
        ? datasets.includes('plants')
        : datasets.some((dataset) => dataset !== 'plants') &&
          (zones?.map(countryOfZone).includes(part) ?? true);
    return Object.fromEntries(Object.entries(snapshot.manifest.marks).filter(([part]) => isRead(part)));
  }

  /** Where hours changed, or undefined if anything else did. */
  private async changedSince({
    settings,
    dependencies,
    marks = {},
  }: StoredResult): Promise<Changed | undefined> {
    const { catalog, snapshot } = this.options;
    if (settings !== this.settings || dependencies.untracked) return undefined;
    for (const [name, codeHash] of Object.entries(dependencies.jobs)) {
      if (!catalog.has(name) || (await catalog.get(name)).codeHash !== codeHash) return undefined;
    }
    for (const [path, stamp] of Object.entries(dependencies.files))
      if ((await fileStamp(path)) !== stamp) return undefined;
    const now = this.marksOf(dependencies.datasets);
    const changed: Changed = { countries: [], firstYear: Infinity };
    for (const part of Object.keys({ ...marks, ...now })) {
      const years = Object.keys({ ...marks[part], ...now[part] }).filter(
        (year) => marks[part]?.[year] !== now[part]?.[year],
      );
      if (years.length === 0) continue;
      if (!snapshot.manifest.parts.electricity[part]) return undefined;
      changed.countries.push(part);
      changed.firstYear = Math.min(changed.firstYear, ...years.map(Number));
    }
    return changed;
  }

  private async update(
    loaded: LoadedJob,
    readers: readonly string[],
    stored: StoredResult,
    { countries, firstYear }: Changed,
  ): Promise<Computed> {
    const { incrementalBy, perYear } = loaded.job;
    const period = perYear ? { from: Date.UTC(firstYear, 0), until: Infinity } : undefined;
    const { rows, dependencies } = await new Session({ ...this.options, countries, period }).compute(
      loaded,
      readers,
    );
    const placeOf = (row: Row): string => row[incrementalBy!] as string;
    const changed = new Set(countries);
    const isChanged = (row: Row): boolean =>
      changed.has(countryOfZone(placeOf(row))) && (!perYear || (row.year as number) >= firstYear);
    const merged = [...stored.rows.filter((row) => !isChanged(row)), ...rows.filter(isChanged)];
    addDependencies(dependencies, stored.dependencies);
    // The sort is stable, and each place's kept rows are of earlier years than its new ones.
    const keyOf = perYear ? placeOf : (row: Row): string => countryOfZone(placeOf(row));
    return { rows: merged.sort((a, b) => compareKeys(keyOf(a), keyOf(b))), dependencies };
  }
}
