import { mapConcurrently } from '../base/concurrency.js';
import { HOUR_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { damagedFile, WRONG_HASH } from '../storage/damage.js';
import {
  type Dataset,
  FILE_KINDS,
  type FileId,
  type Format,
  formatsOf,
  type HourlyLayer,
  type Layer,
  LAYERS,
  partPath,
} from './datasets.js';
import { type Manifest, partsOf, type StoredFile } from './manifest.js';
import type { HeldPart, PartFile } from './read-part.js';
import { stagedName, stagingOf } from './staging.js';
import type { Storage } from '../storage/storage.js';

export interface Damage extends FileId {
  file: string;
  problem: string;
}

/** The lake as one manifest describes it. */
export class Snapshot {
  private readonly used = new Map<string, FileId>();

  constructor(
    readonly storage: Storage,
    readonly manifest: Manifest,
    /** The paths of committed files that are not in place yet. */
    readonly waiting: ReadonlySet<string> = new Set(),
  ) {}

  /** Comes before a dataset's parts are looked at, since an earlier version works them out only then. */
  open(dataset: Dataset): Promise<void>;
  async open(): Promise<void> {}

  stored({ dataset, part, format }: FileId): StoredFile {
    return this.manifest.parts[dataset][part]!.files[format]!;
  }

  /** Where Spark's executors find the file. */
  clusterUri(id: FileId): Promise<string> {
    return Promise.resolve(this.storage.clusterUri(this.pathOf(id)));
  }

  /** Whether a later state of the lake has this file with the same bytes, and in the same place if `unmoved`. */
  isKeptIn(later: Snapshot, id: FileId, unmoved = true): boolean {
    const [mine, theirs] = [this, later].map(
      ({ manifest }) => manifest.parts[id.dataset][id.part]?.files[id.format],
    );
    if (mine!.sha256 !== theirs?.sha256) return false;
    return !unmoved || (mine!.commit === theirs.commit && this.placeOf(id) === later.placeOf(id));
  }

  /** Whether every file that was asked of it is as it was. */
  isUndisturbedIn(later: Snapshot): boolean {
    return [...this.used.values()].every((id) => this.isKeptIn(later, id));
  }

  /** Compares the size, and the hash too if `thorough` or if the file was touched since it was written. */
  async damageOf(id: FileId, thorough: boolean): Promise<Damage | undefined> {
    const path = this.pathOf(id);
    const damage = (problem: string): Damage => ({ ...id, file: this.storage.locate(path), problem });
    const expected = this.stored(id);
    const found = await this.storage.stat(path);
    if (!found) return damage('it is missing');
    if (found.bytes !== expected.bytes) return damage(`it has ${found.bytes} bytes, not ${expected.bytes}`);
    if (!thorough && found.modified === expected.modified) return undefined;
    if ((await this.storage.sha256(path)) === expected.sha256) return undefined;
    return damage(WRONG_HASH);
  }

  /** Checks the given files, or every file of the lake. */
  async findDamage(thorough: boolean, ids: readonly FileId[] = this.allFiles()): Promise<Damage[]> {
    const found = await mapConcurrently(ids, 8, (id) => this.damageOf(id, thorough));
    return found.filter((damage) => damage !== undefined);
  }

  /** Throws `error`, or the damage behind it: what left a file's size and time alone shows only as a reader's error. */
  async blameDamage(filesRead: readonly FileId[], error: unknown): Promise<never> {
    const [damage] = await this.findDamage(true, filesRead).catch(() => []);
    throw damage ? damagedFile(damage) : error;
  }

  async localFile(id: FileId & { format: Format }): Promise<PartFile> {
    const { dataset, part, format } = id;
    const path = await this.localPath(id);
    const { rows, zones, series } = this.manifest.parts[dataset][part]!;
    const isUnbroken = rows === zones.reduce((sum, { first, last }) => sum + (last - first) / HOUR_MS + 1, 0);
    const unbroken = isUnbroken ? zones.map(({ zone, first, last }) => ({ zone, first, last })) : undefined;
    return { dataset, format, path, rows, series, unbroken };
  }

  /** A copy of the part whose hash holds, so that damage is never merged into new files. */
  async intactCopy(dataset: Layer, part: string, withSteps = true): Promise<HeldPart> {
    const stepsId = { dataset, part, format: 'steps' } as const;
    const hasSteps = withSteps && this.manifest.parts[dataset][part]!.files.steps;
    const [lost] = hasSteps ? await this.findDamage(true, [stepsId]) : [];
    if (lost) throw damagedFile(lost);
    const steps = hasSteps ? await this.localPath(stepsId) : undefined;
    const damages: Damage[] = [];
    for (const format of formatsOf(dataset)) {
      const damage = await this.damageOf({ dataset, part, format }, true);
      if (!damage) return { ...(await this.localFile({ dataset, part, format })), steps };
      damages.push(damage);
    }
    if (dataset === 'series') throw damagedFile(damages[0]!);
    throw new GridlakeError(
      `this lake file is damaged (${damages[0]!.problem}), and so are its other formats`,
      {
        file: damages[0]!.file,
        fix: 'restore one of the three from a backup, or ingest the sources into a new --lake',
      },
    );
  }

  intactCountry(dataset: HourlyLayer, country: string): Promise<HeldPart[]> {
    return Promise.all(
      partsOf(this.manifest, dataset, country).map((part) => this.intactCopy(dataset, part)),
    );
  }

  localPath(id: FileId): Promise<string> {
    return this.storage.localPath(this.pathOf(id), this.stored(id).sha256);
  }

  private pathOf(id: FileId): string {
    this.used.set(stagedName(id), id);
    return this.placeOf(id);
  }

  private placeOf(id: FileId): string {
    const { commit } = this.stored(id);
    const staged = commit === undefined ? '' : `${stagingOf(commit)}/${stagedName(id)}`;
    return this.waiting.has(staged) ? staged : partPath(id.dataset, id.part, id.format);
  }

  private allFiles(): FileId[] {
    return LAYERS.flatMap((dataset) =>
      Object.entries(this.manifest.parts[dataset]).flatMap(([part, { files }]) =>
        FILE_KINDS.filter((kind) => files[kind]).map((format) => ({ dataset, part, format })),
      ),
    );
  }
}
