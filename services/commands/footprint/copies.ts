// A file is known by its content, since a copy or a link has a path of its own.
import { open, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { mapConcurrently } from '../../base/concurrency.js';
import { groupBy } from '../../base/group-by.js';
import { sha256OfFile } from '../../base/hash.js';

const FILES_AT_ONCE = 4;
const SAMPLE_BYTES = 4096;

/** Gives one name for all files with the same bytes. */
export type OriginalOf = (file: string) => string;

/** A pipe cannot be read twice, so it is like no other file. */
async function sizeOf(path: string): Promise<string> {
  const found = await stat(path);
  return found.isFile() ? String(found.size) : path;
}

/** The start may be a preamble that all of a utility's exports have. */
async function middleOf(path: string): Promise<string> {
  const file = await open(path);
  try {
    const middle = Math.floor((await file.stat()).size / 2);
    return (await file.read(Buffer.alloc(SAMPLE_BYTES), 0, SAMPLE_BYTES, middle)).buffer.toString('latin1');
  } finally {
    await file.close();
  }
}

/** Each test is only for the files that the cheaper ones left alike, so that few are read in full. */
export async function originalsOf(files: readonly string[]): Promise<OriginalOf> {
  let groups = [[...new Set(files.map((file) => resolve(file)))]];
  for (const test of [sizeOf, middleOf, sha256OfFile]) {
    const alike = groups.flatMap((paths, group) =>
      paths.length > 1 ? paths.map((path) => ({ path, group })) : [],
    );
    const tested = await mapConcurrently(alike, FILES_AT_ONCE, async ({ path, group }) => ({
      path,
      // Why a file cannot be read is for its reader to say.
      key: `${group} ${await test(path).catch(() => path)}`,
    }));
    groups = [...groupBy(tested, ({ key }) => key).values()].map((same) => same.map(({ path }) => path));
  }
  const originals = new Map(groups.flatMap((paths) => paths.map((path) => [path, paths[0]!])));
  return (file) => originals.get(resolve(file)) ?? resolve(file);
}
