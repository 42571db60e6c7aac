import { mkdir, readdir, rm, stat, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { cacheFolder } from '../base/cache-folder.js';
import { unlessMissing } from '../base/errors.js';
import { sha256 as hashOf, sha256OfFile } from '../base/hash.js';
import { replaceFile } from '../base/rename.js';

/** Another process may be about to open a file that it has just asked for. */
const RECENT_MS = 60_000;

const limitBytes = (): number => Number(process.env.GRIDLAKE_CACHE_MB || 4096) * 1e6;

/** Local copies of remote files, named by their hash and their lake. The least recently used go first. */
export class FileCache {
  private readonly folder = cacheFolder('hdfs');
  private readonly inUse = new Set<string>();
  private readonly ending: string;

  constructor(lake: string) {
    this.ending = `.${hashOf(lake).slice(0, 8)}`;
  }

  /** The path of a checked copy. `download` is called only if there is none, and must check what it writes. */
  async get(sha256: string, download: (path: string) => Promise<void>): Promise<string> {
    const path = join(this.folder, sha256 + this.ending);
    if (this.inUse.has(path) && (await this.touch(path))) return path;
    const intact = (await this.touch(path)) && (await unlessMissing(sha256OfFile(path))) === sha256;
    if (!intact) {
      await mkdir(this.folder, { recursive: true, mode: 0o700 });
      await replaceFile(path, download);
    }
    this.inUse.add(path);
    if (!intact) await this.evict();
    return path;
  }

  /** Removes this lake's other copies. */
  async keepOnly(hashes: readonly string[]): Promise<void> {
    const kept = new Set(hashes.map((hash) => hash + this.ending));
    for (const name of (await unlessMissing(readdir(this.folder))) ?? [])
      if (name.endsWith(this.ending) && !kept.has(name)) await rm(join(this.folder, name), { force: true });
  }

  private async touch(path: string): Promise<boolean> {
    return (await unlessMissing(utimes(path, new Date(), new Date()).then(() => true))) ?? false;
  }

  private async evict(): Promise<void> {
    const paths = (await readdir(this.folder)).map((name) => join(this.folder, name));
    const found = await Promise.all(
      paths.map(async (path) => ({ path, stats: await unlessMissing(stat(path)) })),
    );
    const files = found.flatMap(({ path, stats }) =>
      stats ? { path, bytes: stats.size, used: stats.mtimeMs } : [],
    );
    let total = files.reduce((sum, file) => sum + file.bytes, 0);
    for (const { path, bytes, used } of files.sort((a, b) => a.used - b.used)) {
      if (total <= limitBytes() || Date.now() - used < RECENT_MS) return;
      if (this.inUse.has(path)) continue;
      await rm(path, { force: true });
      total -= bytes;
    }
  }
}
