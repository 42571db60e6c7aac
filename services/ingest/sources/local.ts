import { existsSync, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { DATASETS } from '../../lake/datasets.js';
import { MANIFEST_PATH } from '../../lake/manifest.js';
import { GridlakeError } from '../../base/errors.js';
import { problemOf } from '../../table/problem.js';
import { UnrelatedFile } from '../../table/refusals.js';
import { isClutter } from '../../storage/file-kind.js';
import type { Listing, Source } from './source.js';

function fileSource(name: string, origin: string, { size, mtimeMs, ctimeMs }: Stats): Source {
  // A program can set mtime back, but not ctime.
  const stamp = { size, mtime: mtimeMs, ctime: ctimeMs };
  return {
    name,
    origin,
    remote: false,
    fetch: (known) =>
      Promise.resolve(
        known?.size === size && known.mtime === mtimeMs && known.ctime === ctimeMs
          ? undefined
          : { path: origin, stamp },
      ),
  };
}

export const anotherLake = (): UnrelatedFile =>
  new UnrelatedFile('it is another lake, which is read only when it is named');

const isLake = (folder: string): boolean =>
  existsSync(join(folder, MANIFEST_PATH)) &&
  Object.keys(DATASETS).some((dataset) => existsSync(join(folder, dataset, 'parquet')));

/** Synchronous, because thousands of small calls take a tenth of the time that way. */
function walk(folder: string, listing: Listing, visited: Set<string>): void {
  const absolute = resolve(folder);
  for (const entry of readdirSync(folder).sort()) {
    if (isClutter(entry)) continue;
    const path = join(folder, entry);
    try {
      const stats = statSync(path);
      if (stats.isFile()) listing.sources.push(fileSource(path, join(absolute, entry), stats));
      if (!stats.isDirectory() || visited.has(realpathSync(path))) continue;
      visited.add(realpathSync(path));
      if (isLake(path)) throw anotherLake();
      walk(path, listing, visited);
    } catch (error) {
      listing.problems.push(problemOf(path, error));
    }
  }
}

/** A file, or every file in and below a folder but those of the lake being written. */
export function listLocal(name: string, lake: string): Listing {
  const stats = statSync(name);
  if (stats.isFile())
    return { name, isFolder: false, sources: [fileSource(name, resolve(name), stats)], problems: [] };
  if (!stats.isDirectory())
    throw new GridlakeError('it is a pipe or a device', { fix: 'save the data to a file first' });
  const listing: Listing = { name, isFolder: true, sources: [], problems: [] };
  walk(
    name,
    listing,
    new Set([name, lake].filter((path) => existsSync(path)).map((path) => realpathSync(path))),
  );
  return listing;
}
