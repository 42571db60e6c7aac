import { groupBy } from '../../../base/group-by.js';
/** What the names of a file's folders say of all its rows, as zone=IT/year=2024 does. */
export type Partition = Readonly<Record<string, string | null>>;

const SPARKS_NULL = '__HIVE_DEFAULT_PARTITION__';

const unescaped = (text: string): string =>
  text.replace(/%([0-7][\da-f])/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

/** Only the folders below `root` count. `base` is the folder above the first of them. */
export function partitionOf(file: string, root: string): { partition: Partition; base: string } {
  const cells: [string, string | null][] = [];
  let base = file.replace(/[^\\/]*$/, '');
  for (;;) {
    const [folder, name, value] = /(?<=[\\/])([^\\/=]+)=([^\\/]+)[\\/]$/.exec(base) ?? [];
    if (!folder || base.length - folder.length < root.length) break;
    cells.unshift([unescaped(name!), value === SPARKS_NULL ? null : unescaped(value!)]);
    base = base.slice(0, -folder.length);
  }
  return { partition: Object.fromEntries(cells), base };
}

/** The files that can be read together, since `keyOf` gives the same for them. */
export function together<F>(files: readonly F[], keyOf: (file: F) => unknown): [F, ...F[]][] {
  return [...groupBy(files, (file) => JSON.stringify(keyOf(file))).values()] as [F, ...F[]][];
}
