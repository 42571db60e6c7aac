import { mapConcurrently } from '../runtime/concurrency.js';
import { GridlakeError } from '../runtime/errors.js';
import { damagedFile, WRONG_HASH } from './damage.js';
import { type Dataset, DATASETS, type Format, FORMATS, partPath } from './datasets.js';
import { emptyManifest, type Manifest, MANIFEST_PATH, parseManifest, type StoredFile } from './manifest.js';
import type { PartFile } from './read-part.js';
import type { Storage } from './storage/storage.js';

export interface FileId {
  dataset: Dataset;
  part: string;
  format: Format;
}

export interface Damage extends FileId {
  file: string;
  problem: string;
}

/** The lake as one manifest describes it. */
export class Snapshot {
  constructor(
    readonly storage: Storage,
    readonly manifest: Manifest,
  ) {}

  static async from(storage: Storage, content: Buffer | undefined): Promise<Snapshot> {
    if (content) return new Snapshot(storage, parseManifest(content, storage.locate(MANIFEST_PATH)));
    for (const dataset of Object.keys(DATASETS)) {
      if ((await storage.list(`${dataset}/parquet`)).length === 0) continue;
      throw new GridlakeError('the lake has data files but no manifest', {
        file: storage.locate(MANIFEST_PATH),
        fix: "restore it from a backup, or ingest this lake's parquet folders into a new --lake",
      });
    }
    return new Snapshot(storage, emptyManifest());
  }

  stored({ dataset, part, format }: FileId): StoredFile {
    return this.manifest.parts[dataset][part]!.files[format];
  }

  /** Compares the size, and the hash too if `thorough` or if the file was touched since it was written. */
  async damageOf(id: FileId, thorough: boolean): Promise<Damage | undefined> {
    const path = partPath(id.dataset, id.part, id.format);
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

  async localFile(id: FileId): Promise<PartFile> {
    const { dataset, part, format } = id;
    const path = await this.storage.localPath(partPath(dataset, part, format), this.stored(id).sha256);
    return { dataset, format, path, rows: this.manifest.parts[dataset][part]!.rows };
  }

  /** A copy of the part whose hash holds, so that damage is never merged into new files. */
  async intactCopy(dataset: Dataset, part: string): Promise<PartFile> {
    const damages: Damage[] = [];
    for (const format of FORMATS) {
      const damage = await this.damageOf({ dataset, part, format }, true);
      if (!damage) return this.localFile({ dataset, part, format });
      damages.push(damage);
    }
    throw new GridlakeError(
      `this lake file is damaged (${damages[0]!.problem}), and so are its other formats`,
      {
        file: damages[0]!.file,
        fix: 'restore one of the three from a backup, or ingest the sources into a new --lake',
      },
    );
  }

  private allFiles(): FileId[] {
    return (Object.keys(DATASETS) as Dataset[]).flatMap((dataset) =>
      Object.keys(this.manifest.parts[dataset]).flatMap((part) =>
        FORMATS.map((format) => ({ dataset, part, format })),
      ),
    );
  }
}
