import { readdir, stat } from 'node:fs/promises';
import { join, parse, posix } from 'node:path';
import { type HdfsAddress, isHdfs, parseHdfsAddress } from '../../../storage/hdfs/address.js';
import { WebHdfs } from '../../../storage/hdfs/webhdfs.js';
import { GridlakeError } from '../../../base/errors.js';
import { silentReporter } from '../../../base/reporter.js';
import { type FileSet, isPattern, withoutSecrets } from './file-set.js';
import { type Partition, partitionOf } from './partitions.js';

export interface FoundFile {
  path: string;
  /** For a file on HDFS. */
  address?: HdfsAddress;
  partition: Partition;
  /** The folder above those of the partition. */
  base: string;
}

/** A local disk, or HDFS. */
interface Tree {
  kindOf(path: string): Promise<'file' | 'folder' | undefined>;
  namesIn(folder: string): Promise<string[]>;
  join(folder: string, name: string): string;
}

const DISK: Tree = {
  kindOf: (path) =>
    stat(path).then(
      (stats) => (stats.isDirectory() ? 'folder' : 'file'),
      () => undefined,
    ),
  namesIn: (folder) => readdir(folder),
  join,
};

function hdfsTree(address: HdfsAddress): Tree {
  const client = new WebHdfs(address, silentReporter);
  return {
    async kindOf(path) {
      const status = await client.status(path);
      return status && (status.type === 'DIRECTORY' ? 'folder' : 'file');
    },
    namesIn: async (folder) => ((await client.list(folder)) ?? []).map(({ pathSuffix }) => pathSuffix),
    join: (folder, name) => posix.join(folder, name),
  };
}

/** As in Spark, parentheses, bars and quotes are plain characters, and braces may hold a single choice. */
async function matcher(segment: string): Promise<(name: string) => boolean> {
  const { default: picomatch } = await import('picomatch');
  const pattern = segment.replace(/[()|"+\\]/g, '\\$&').replace(/\{([^,{}]*)\}/g, '$1');
  return picomatch(pattern, { posix: true, nonegate: true, literalBrackets: false, windows: false });
}

/** As in Spark, names such as _SUCCESS and .DS_Store are passed over. */
async function entries(tree: Tree, folder: string): Promise<string[]> {
  return (await tree.kindOf(folder)) === 'folder'
    ? (await tree.namesIn(folder)).filter((name) => !/^(\.|_[^=]*$)/.test(name)).sort()
    : [];
}

async function matching(tree: Tree, from: string, [segment, ...rest]: string[]): Promise<string[]> {
  if (segment === undefined) return [from];
  // A name that is there as written is no pattern.
  if (await tree.kindOf(tree.join(from, segment))) return matching(tree, tree.join(from, segment), rest);
  if (!isPattern(segment)) return [];
  const found = segment === '**' ? await matching(tree, from, rest) : [];
  const matches = await matcher(segment);
  for (const name of await entries(tree, from)) {
    if (segment === '**') found.push(...(await matching(tree, tree.join(from, name), [segment, ...rest])));
    else if (matches(name)) found.push(...(await matching(tree, tree.join(from, name), rest)));
  }
  return found;
}

/** The file itself, or a folder's files: those of the format if it has any. */
async function filesAt(tree: Tree, path: string, format: string): Promise<string[]> {
  if ((await tree.kindOf(path)) === 'file') return [path];
  const all: string[] = [];
  for (const each of await matching(tree, path, ['**']))
    if ((await tree.kindOf(each)) === 'file') all.push(each);
  const named = all.filter((file) => new RegExp(`\\.(nd)?${format}l?(\\.gz)?$`, 'i').test(file));
  return named.length > 0 ? named : all;
}

/** Every file of the set. `inputs` is told of the local ones. */
export async function listFiles(
  { paths, format }: FileSet,
  inputs?: { file(path: string): Promise<void> },
): Promise<FoundFile[]> {
  const files: FoundFile[] = [];
  for (const location of paths) {
    const address = isHdfs(location) ? parseHdfsAddress(location) : undefined;
    const [tree, path] = address ? [hdfsTree(address), address.path] : [DISK, location];
    const root = address ? '/' : parse(path).root;
    const segments = path.slice(root.length).split(address || root === '/' ? '/' : /[\\/]/);
    const found = new Map<string, FoundFile>();
    const isThere = await tree.kindOf(path);
    const named = isThere ? path : path.replace(/[^\\/]*[*?[{].*/s, '');
    for (const match of isThere ? [path] : await matching(tree, root, segments)) {
      if (!address) await inputs?.file(match);
      for (const file of await filesAt(tree, match, format))
        if (!found.has(file)) found.set(file, { path: file, address, ...partitionOf(file, named) });
    }
    if (found.size === 0)
      throw new GridlakeError('there is no such file', {
        file: withoutSecrets(location),
        fix: 'check the path in the job',
      });
    files.push(...found.values());
  }
  return files;
}
