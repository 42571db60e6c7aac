import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { parseHdfsAddress } from '../../storage/hdfs/address.js';
import { type FileStatus, WebHdfs } from '../../storage/hdfs/webhdfs.js';
import { MANIFEST_PATH } from '../../lake/manifest.js';
import { GridlakeError } from '../../base/errors.js';
import { silentReporter } from '../../base/reporter.js';
import { LIMITS } from '../../base/limits.js';
import { problemOf } from '../../table/problem.js';
import { tooLarge } from '../../table/refusals.js';
import { isClutter } from '../../storage/file-kind.js';
import { anotherLake } from './local.js';
import type { Listing, Source } from './source.js';

const missing = (): GridlakeError =>
  new GridlakeError('there is no such file or folder on HDFS', { fix: 'check the path' });

/** Hadoop's tools hide names that start with an underscore, and write a copy under this ending. */
const isHidden = (name: string): boolean => isClutter(name) || /^_|\._COPYING_$/.test(name);

export async function isMissingOnHdfs(location: string): Promise<boolean> {
  const address = parseHdfsAddress(location);
  return !(await new WebHdfs(address, silentReporter).status(address.path));
}

/** A file on HDFS, or every file in and below a folder but those of a lake. */
export async function listHdfs(location: string, lake: string): Promise<Listing> {
  const address = parseHdfsAddress(location);
  const client = new WebHdfs(address, silentReporter);

  function source(path: string, { length, modificationTime }: FileStatus): Source {
    const name = address.shown + path;
    const fetch: Source['fetch'] = async (known, { folder }) => {
      if (known?.size === length && known.mtime === modificationTime) return undefined;
      if (length > LIMITS.unpackedBytes) throw tooLarge('the file', LIMITS.unpackedBytes);
      const copy = join(folder, randomUUID());
      if ((await client.sha256(path, copy)) === undefined) throw missing();
      return { path: copy, stamp: { size: length, mtime: modificationTime } };
    };
    return { name, origin: name, remote: true, fetch };
  }

  const top = await client.status(address.path);
  if (!top) throw missing();
  const listing: Listing = {
    name: address.shown + address.path,
    isFolder: top.type === 'DIRECTORY',
    sources: [],
    problems: [],
  };

  async function add(path: string, status: FileStatus): Promise<void> {
    if (status.type !== 'DIRECTORY') return void listing.sources.push(source(path, status));
    const entries = (await client.list(path)) ?? [];
    if (status !== top && address.shown + path === lake) return;
    if (status !== top && entries.some((entry) => entry.pathSuffix === MANIFEST_PATH)) {
      return void listing.problems.push(problemOf(address.shown + path, anotherLake()));
    }
    for (const entry of entries)
      if (!isHidden(entry.pathSuffix)) await add(`${path}/${entry.pathSuffix}`, entry);
  }

  await add(address.path, top);
  return listing;
}
