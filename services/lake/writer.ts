import { randomUUID } from 'node:crypto';
import type { Reporter } from '../runtime/reporter.js';
import { DECIDED_MANIFEST, settleStaging, stagedPath, STAGING } from './commit.js';
import { FORMATS } from './datasets.js';
import { type Lock, lock } from './lock.js';
import { type Manifest, MANIFEST_PATH, parseManifest, type Part } from './manifest.js';
import { Snapshot } from './snapshot.js';
import type { Storage } from './storage/storage.js';
import type { WrittenPart } from './write-part.js';

/** The one process that may change the lake just now. */
export class LakeWriter {
  private staged: Manifest['parts'] = { electricity: {}, plants: {} };

  constructor(
    /** The lake as of the last commit. */
    public snapshot: Snapshot,
    private readonly held: Lock,
  ) {}

  /** Hands over a part's files. Nothing that a reader sees changes until `commit`. */
  async stage({ dataset, part, rows, zones, files }: WrittenPart): Promise<void> {
    const { storage } = this.snapshot;
    // The staging folder may be another writer's by now.
    await this.held.confirm();
    const stored = {} as Part['files'];
    for (const format of FORMATS) {
      const path = stagedPath(dataset, part, format);
      await storage.put(path, files[format].path);
      stored[format] = { ...(await storage.stat(path))!, sha256: files[format].sha256 };
    }
    this.staged[dataset][part] = { rows, zones, files: stored };
  }

  /** Makes the staged parts and these changes to the manifest take effect, all or none. */
  async commit(changes: Partial<Pick<Manifest, 'sources' | 'generated'>>): Promise<void> {
    const { storage, manifest } = this.snapshot;
    const next: Manifest = {
      ...manifest,
      ...changes,
      updatedAt: new Date().toISOString(),
      parts: {
        electricity: { ...manifest.parts.electricity, ...this.staged.electricity },
        plants: { ...manifest.parts.plants, ...this.staged.plants },
      },
    };
    await this.replace(DECIDED_MANIFEST, `${JSON.stringify(next)}\n`);
    await settleStaging(storage);
    this.staged = { electricity: {}, plants: {} };
    this.snapshot = new Snapshot(storage, next);
  }

  /** Writes a small file so that a reader sees the old one or the new one, whole. */
  async replace(path: string, content: string): Promise<void> {
    const { storage } = this.snapshot;
    const draft = `${STAGING}/${randomUUID()}`;
    await storage.write(draft, content);
    await this.held.confirm();
    await storage.rename(draft, path);
  }
}

/** Takes the lock, settles what a dead writer left, and lends `work` the lake. */
export async function writeLake<T>(
  storage: Storage,
  reporter: Reporter,
  work: (writer: LakeWriter) => Promise<T>,
): Promise<T> {
  // A lake that this version cannot read does not even get a lock file.
  const content = await storage.read(MANIFEST_PATH);
  if (content) parseManifest(content, storage.locate(MANIFEST_PATH));
  const existed = content !== undefined || (await storage.stat('')) !== undefined;

  const held = await lock(storage, reporter);
  try {
    await settleStaging(storage);
    return await work(new LakeWriter(await Snapshot.from(storage, await storage.read(MANIFEST_PATH)), held));
  } finally {
    // The next command settles whatever fails here, and an error here would hide the first one.
    await held
      .confirm()
      .then(() => settleStaging(storage))
      .catch(() => {});
    await held.release().catch(() => {});
    if (!existed) await storage.removeIfEmpty().catch(() => {});
  }
}
