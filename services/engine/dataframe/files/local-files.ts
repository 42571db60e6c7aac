import { randomUUID } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { WebHdfs } from '../../../storage/hdfs/webhdfs.js';
import { mapConcurrently } from '../../../base/concurrency.js';
import { GridlakeError } from '../../../base/errors.js';
import { silentReporter } from '../../../base/reporter.js';
import { type CsvLayout, layoutOf } from './csv-layout.js';
import type { FileSet } from './file-set.js';
import type { FoundFile } from './list-files.js';

export interface LocalFile extends FoundFile {
  /** Where DuckDB can open it. */
  local: string;
  shown: string;
  size: number;
  csv?: CsvLayout;
}

const LONGEST_EMPTY = 1024;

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
    const { size } = await stat(local);
    const mayBeEmpty = (format === 'csv' || format === 'json') && size <= LONGEST_EMPTY;
    if (mayBeEmpty && /^\s*(\[\s*\]\s*)?$/.test(await readFile(local, 'utf8'))) return [];
    const csv = format === 'csv' ? await layoutOf(local, shown, separator) : undefined;
    return [{ ...file, local, shown, size, csv }];
  });
  return all.flat();
}
