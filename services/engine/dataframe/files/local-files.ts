import { randomUUID } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { WebHdfs } from '../../../hdfs/webhdfs.js';
import { mapConcurrently } from '../../../runtime/concurrency.js';
import { GridlakeError } from '../../../runtime/errors.js';
import { silentReporter } from '../../../runtime/reporter.js';
import { type Escape, escapeOf } from './csv-escape.js';
import type { FileSet } from './file-set.js';
import type { FoundFile } from './list-files.js';

export interface LocalFile extends FoundFile {
  /** Where DuckDB can open it. */
  local: string;
  shown: string;
  /** For CSV. */
  escape?: Escape;
}

const LONGEST_EMPTY = 1024;

async function isEmpty(path: string, format: FileSet['format']): Promise<boolean> {
  if ((format !== 'csv' && format !== 'json') || (await stat(path)).size > LONGEST_EMPTY) return false;
  return /^\s*(\[\s*\]\s*)?$/.test(await readFile(path, 'utf8'));
}

/** The files that are not empty, each on this machine. */
export async function localFiles(
  { format, separator }: FileSet,
  files: FoundFile[],
  scratch: string,
): Promise<LocalFile[]> {
  const all = await mapConcurrently(files, 4, async (file): Promise<LocalFile[]> => {
    const { path, address } = file;
    const shown = (address?.shown ?? '') + path;
    const local = address ? join(scratch, `${randomUUID()}-${basename(path)}`) : path;
    if (address && !(await new WebHdfs(address, silentReporter).sha256(path, local)))
      throw new GridlakeError('there is no such file', { file: shown });
    if (await isEmpty(local, format)) return [];
    const escape = format === 'csv' ? await escapeOf(local, shown, separator) : undefined;
    return [{ ...file, local, shown, escape }];
  });
  return all.flat();
}
