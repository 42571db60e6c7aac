import * as fs from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { codeOf, unlessMissing } from '../base/errors.js';
import { sha256OfFile } from '../base/hash.js';
import { renamePatiently } from '../base/rename.js';
import type { FileInfo, Storage } from './storage.js';

async function flushToDisk(path: string, flags: string): Promise<void> {
  const handle = await fs.open(path, flags);
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** A lake in a folder. */
export class LocalStorage implements Storage {
  private readonly root: string;

  constructor(folder: string) {
    this.root = resolve(folder);
  }

  locate(path = ''): string {
    return join(this.root, path);
  }

  clusterUri(path: string): string {
    // Hadoop takes the path as it stands, with no percent-encoding.
    return `file:${this.locate(path)}`;
  }

  read(path: string): Promise<Buffer | undefined> {
    return unlessMissing(fs.readFile(this.locate(path)));
  }

  async stat(path: string): Promise<FileInfo | undefined> {
    const stats = await unlessMissing(fs.stat(this.locate(path)));
    return (
      stats && { bytes: stats.size, modified: stats.mtimeMs, ...(stats.isDirectory() && { isFolder: true }) }
    );
  }

  async list(folder: string): Promise<string[]> {
    return (await unlessMissing(fs.readdir(this.locate(folder))))?.sort() ?? [];
  }

  async write(path: string, content: Uint8Array | string): Promise<void> {
    await fs.writeFile(await this.withParents(path), content, { flush: true });
  }

  async put(path: string, localFile: string): Promise<void> {
    const target = await this.withParents(path);
    try {
      await fs.rename(localFile, target);
    } catch (error) {
      if (codeOf(error) !== 'EXDEV') throw error;
      await fs.copyFile(localFile, target);
      await fs.rm(localFile);
    }
    await flushToDisk(target, 'r+');
  }

  async rename(from: string, to: string, makeFolder = true): Promise<void> {
    const target = makeFolder ? await this.withParents(to) : this.locate(to);
    // The lake's own file is the one that a person may have open, whether it is replaced or taken away.
    const inLake = makeFolder ? target : this.locate(from);
    await renamePatiently(this.locate(from), target, inLake);
    // Keeps renames in order across a power cut. Windows cannot open a folder, and needs none of this.
    if (process.platform !== 'win32') await flushToDisk(dirname(inLake), 'r');
  }

  remove(path: string): Promise<void> {
    return fs.rm(this.locate(path), { recursive: true, force: true });
  }

  async removeIfEmpty(): Promise<void> {
    // rmdir refuses a folder that has files, which is the test.
    await fs.rmdir(this.root).catch(() => {});
  }

  localPath(path: string): Promise<string> {
    return Promise.resolve(this.locate(path));
  }

  sha256(path: string): Promise<string> {
    return sha256OfFile(this.locate(path));
  }

  private async withParents(path: string): Promise<string> {
    await fs.mkdir(dirname(this.locate(path)), { recursive: true });
    return this.locate(path);
  }
}
