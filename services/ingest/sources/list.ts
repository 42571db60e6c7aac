import { statSync } from 'node:fs';
import { isHdfs } from '../../storage/hdfs/address.js';
import { isAddress, withoutSecrets } from '../../base/address.js';
import { GridlakeError } from '../../base/errors.js';
import { schemeOf } from '../../base/scheme.js';
import { problemOf } from '../../table/problem.js';
import { listLocal } from './local.js';
import type { Listing } from './source.js';

/** The files that an argument stands for. Each kind of address has its line here. */
export async function listSource(argument: string, lake: string): Promise<Listing> {
  const scheme = schemeOf(argument)?.toLowerCase();
  const isLocal = !isAddress(argument);
  const name = isLocal ? argument : withoutSecrets(argument);
  try {
    if (isLocal) return listLocal(argument, lake);
    if (scheme === undefined || !URL.canParse(argument))
      throw new GridlakeError('it is not a valid URL', { fix: 'check its spelling' });
    if (isHdfs(argument)) return await (await import('./hdfs.js')).listHdfs(argument, lake);
    if (scheme === 'http' || scheme === 'https') {
      const { httpSource } = await import('./http.js');
      return { name, isFolder: false, sources: [httpSource(new URL(argument))], problems: [] };
    }
    throw new GridlakeError(`a source cannot be read from a ${scheme}:// address`, {
      fix: 'give a file, a folder, or an http://, https:// or webhdfs:// URL',
    });
  } catch (error) {
    return { name, isFolder: false, sources: [], problems: [problemOf(name, error)] };
  }
}

/** A folder that cannot be reached or opened is not missing: it may well hold files. */
async function isMissing(folder: string): Promise<boolean> {
  if (isHdfs(folder)) return (await import('./hdfs.js')).isMissingOnHdfs(folder);
  try {
    return !statSync(folder, { throwIfNoEntry: false });
  } catch {
    // Listing it says what is wrong.
    return false;
  }
}

/** The files in a folder that may be missing or empty. */
export async function listInbox(folder: string, lake: string): Promise<Listing> {
  if (isAddress(folder) && !isHdfs(folder)) {
    throw new GridlakeError('an inbox is a folder, on this machine or on HDFS', {
      file: withoutSecrets(folder),
      fix: 'give this address as a source instead',
      exitCode: 2,
    });
  }
  const listing = (await isMissing(folder))
    ? { name: folder, isFolder: true, sources: [], problems: [] }
    : await listSource(folder, lake);
  return {
    ...listing,
    sources: listing.sources.map((source) => ({ ...source, inInbox: true })),
    mayBeEmpty: true,
  };
}
