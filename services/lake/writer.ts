import { randomUUID } from 'node:crypto';
import type { Reporter } from '../base/reporter.js';
import { type FileKind, isRecent, type Layer, recentOf } from './datasets.js';
import { lock, type Lock } from './lock.js';
import { idOf, type Manifest, MANIFEST_PATH, type Part } from './manifest.js';
import { currentSnapshot, readManifest } from './reader.js';
import { Snapshot } from './snapshot.js';
import { archiveSources } from './source-archive.js';
import { droppedName, settleStaging, stagedName, stagingOf } from './staging.js';
import type { Storage } from '../storage/storage.js';
import { appendVersion, type PartChange } from './versions/log.js';
import type { WrittenFile, WrittenPart } from './write-part.js';

const DRAFTS = 'commit';

export interface Commit extends Partial<
  Pick<Manifest, 'sources' | 'generated' | 'fetched' | 'dayAhead' | 'oldest' | 'dropped'>
> {
  /** What changed in the rows, and what `history` gives as its sources. Only a change to a dataset makes a version. */
  changes?: readonly PartChange[];
  causes?: readonly string[];
  /** Make a version all the same. */
  isVersion?: boolean;
}

/** The one process that may change the lake just now. */
export class LakeWriter {
  private id = randomUUID().slice(0, 8);
  /** Null for a part that is to go. */
  private staged: [Layer, string, Part | null][] = [];

  constructor(
    /** The lake as of the last commit. */
    public snapshot: Snapshot,
    readonly lock: Lock,
    private readonly reporter: Reporter,
  ) {}

  /**
   * Hands over the files of one country, or of the plants. Nothing that a reader sees changes until `commit`. A
   * country's main part replaces its recent one too.
   */
  async stage(parts: readonly WrittenPart[]): Promise<void> {
    const { storage } = this.snapshot;
    for (const { dataset, part, files, ...about } of parts) {
      const stored: Partial<Part['files']> = {};
      for (const [format, { path, sha256 }] of Object.entries(files) as [FileKind, WrittenFile][]) {
        const draft = `${this.lock.folder}/${DRAFTS}/${stagedName({ dataset, part, format })}`;
        await storage.put(draft, path);
        stored[format] = { ...(await storage.stat(draft))!, sha256, commit: this.id };
      }
      this.staged.push([dataset, part, { ...about, files: stored as Part['files'] }]);
      if (!isRecent(part)) this.staged.push([dataset, recentOf(part), null]);
    }
  }

  /** Takes a whole country, or the plants, out of the lake. */
  async drop(dataset: Layer, part: string): Promise<void> {
    await this.snapshot.storage.write(`${this.lock.folder}/${DRAFTS}/${droppedName(dataset, part)}`, '');
    for (const each of [part, recentOf(part)]) this.staged.push([dataset, each, null]);
  }

  /** Makes the staged parts and these changes to the manifest take effect, all or none. */
  async commit({
    changes = [],
    causes = [],
    isVersion = changes.some(({ dataset }) => dataset !== 'series'),
    ...fields
  }: Commit): Promise<void> {
    const { storage, manifest } = this.snapshot;
    const next: Manifest = {
      ...manifest,
      ...fields,
      id: idOf(manifest) ?? randomUUID(),
      version: manifest.version + (isVersion ? 1 : 0),
      updatedAt: new Date().toISOString(),
      parts: this.partsAfter(),
      marks: { ...manifest.marks },
    };
    for (const { part, years } of changes.filter(({ dataset }) => dataset !== 'series'))
      next.marks[part] = { ...next.marks[part], ...Object.fromEntries(years.map((year) => [year, this.id])) };
    // Failed runs can have left their records before a lake's first commit.
    if (manifest.olderFormat || manifest.updatedAt === null)
      await (await import('./old-secrets.js')).removeOldSecrets(this.snapshot, this.lock);
    await appendVersion(
      this.snapshot,
      this.lock,
      { time: next.updatedAt!, causes, changes, isVersion },
      this.reporter,
    );
    if (this.staged.length > 0) await this.lock.publish(DRAFTS, stagingOf(this.id));
    await this.decide(next);
    this.staged = [];
    this.id = randomUUID().slice(0, 8);
    try {
      const lighter = await archiveSources(storage, this.lock, next);
      if (lighter) await this.decide(lighter);
      await this.settle();
    } catch (error) {
      // The commit stands, and whoever took over finishes it.
      if (await this.lock.isHeld()) throw error;
    }
  }

  /** Puts the files of the last commit in place, and clears away those of one that was never decided. */
  async settle(): Promise<void> {
    const { storage, manifest, waiting } = this.snapshot;
    // The staging folder of format version 1 holds the only copy of its last manifest.
    if (manifest.olderFormat === 1 && waiting.size > 0) return this.commit({});
    await settleStaging(storage, this.lock, manifest, this.reporter);
    this.snapshot = await currentSnapshot(storage);
  }

  /** Brings a lake of an earlier format version up to date, even if nothing else was to be committed. */
  async upgrade(): Promise<void> {
    if (this.snapshot.manifest.olderFormat && this.staged.length === 0) await this.commit({});
  }

  private async decide(next: Manifest): Promise<void> {
    delete next.olderFormat;
    await this.lock.replace(MANIFEST_PATH, `${JSON.stringify(next)}\n`);
    this.snapshot = new Snapshot(this.snapshot.storage, next);
  }

  /** The parts as the next commit will leave them. */
  partsAfter(): Manifest['parts'] {
    const layers = Object.entries(this.snapshot.manifest.parts).map(([layer, parts]) => [
      layer,
      { ...parts },
    ]);
    const parts = Object.fromEntries(layers) as Record<Layer, Record<string, Part>>;
    for (const [layer, name, part] of this.staged) {
      if (part) parts[layer][name] = part;
      else delete parts[layer][name];
    }
    return parts as Manifest['parts'];
  }
}

/** Takes the lock, settles what a dead writer left, and lends `work` the lake. */
export async function writeLake<T>(
  storage: Storage,
  reporter: Reporter,
  work: (writer: LakeWriter) => Promise<T>,
): Promise<T> {
  // A lake that this version cannot read does not even get a lock.
  const existed = (await readManifest(storage)).updatedAt !== null || (await storage.stat('')) !== undefined;
  const held = await lock(storage, reporter);
  try {
    const writer = new LakeWriter(await currentSnapshot(storage), held, reporter);
    await writer.settle();
    const result = await work(writer);
    await writer.upgrade();
    return result;
  } catch (error) {
    throw (await held.isHeld().catch(() => true)) ? error : held.lost();
  } finally {
    // The next writer clears away whatever stays, and an error here would hide the first one.
    await held.release().catch(() => {});
    if (!existed) await storage.removeIfEmpty().catch(() => {});
  }
}
