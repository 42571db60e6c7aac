import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { type HdfsAddress, parseHdfsAddress } from './address.js';
import { WebHdfs } from './webhdfs.js';
import type { Reporter } from '../../base/reporter.js';
import { damagedFile, WRONG_HASH } from '../damage.js';
import { FileCache } from '../file-cache.js';
import type { FileInfo, Storage } from '../storage.js';

/** A lake on HDFS, over WebHDFS. */
export class HdfsStorage implements Storage {
  private readonly address: HdfsAddress;
  private readonly client: WebHdfs;
  private readonly cache: FileCache;

  constructor(location: string, reporter: Reporter) {
    this.address = parseHdfsAddress(location);
    this.client = new WebHdfs(this.address, reporter);
    this.cache = new FileCache(this.locate());
  }

  locate(path = ''): string {
    return this.address.shown + this.absolute(path);
  }

  clusterUri(path: string): string {
    return this.address.forSpark + this.absolute(path);
  }

  read(path: string): Promise<Buffer | undefined> {
    return this.client.read(this.absolute(path));
  }

  async stat(path: string): Promise<FileInfo | undefined> {
    const status = await this.client.status(this.absolute(path));
    return (
      status && {
        bytes: status.length,
        modified: status.modificationTime,
        ...(status.type === 'DIRECTORY' && { isFolder: true }),
      }
    );
  }

  async list(folder: string): Promise<string[]> {
    return (await this.client.list(this.absolute(folder)))?.map((entry) => entry.pathSuffix).sort() ?? [];
  }

  write(path: string, content: Uint8Array | string): Promise<void> {
    return this.client.create(this.absolute(path), () => content);
  }

  async put(path: string, localFile: string): Promise<void> {
    await this.client.create(this.absolute(path), () =>
      createReadStream(localFile, { highWaterMark: 1 << 20 }),
    );
    await rm(localFile);
  }

  rename(from: string, to: string, makeFolder?: boolean): Promise<void> {
    return this.client.rename(this.absolute(from), this.absolute(to), makeFolder);
  }

  remove(path: string): Promise<void> {
    return this.client.delete(this.absolute(path), true);
  }

  async removeIfEmpty(): Promise<void> {
    // HDFS refuses a folder that has files, which is the test.
    await this.client.delete(this.absolute(''), false).catch(() => {});
  }

  localPath(path: string, sha256: string): Promise<string> {
    return this.cache.get(sha256, async (copy) => {
      if ((await this.client.sha256(this.absolute(path), copy)) === sha256) return;
      throw damagedFile({ file: this.locate(path), problem: WRONG_HASH });
    });
  }

  dropCopies(kept: readonly string[]): Promise<void> {
    return this.cache.keepOnly(kept);
  }

  async sha256(path: string): Promise<string> {
    return (await this.client.sha256(this.absolute(path))) ?? '';
  }

  private absolute(path: string): string {
    return path === '' ? this.address.path : `${this.address.path}/${path}`;
  }
}
