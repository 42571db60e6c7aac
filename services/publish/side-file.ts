// The provenance of a CSV or JSON file stands in a small file beside it.
import { lstatSync, readFileSync } from 'node:fs';
import { relative } from 'node:path';
import type { ProvenanceRecord } from '../lake/provenance-record.js';
import type { HashedFile } from '../lake/used.js';
import { SIDE_FILE_ENDING } from '../storage/file-kind.js';
import { NotOurs } from './owner.js';

/** Lets a tool, or an editor that adds a byte order mark, lay the file out anew. */
const OPENING = /^\s*\{\s*"gridlake":\s*"[^"]*",\s*"command":\s*"gridlake /;

export const sideFileOf = (path: string): string => path + SIDE_FILE_ENDING;

/** A recorded command's paths are meant from there. */
export const workingFolderFrom = (folder: string): string => relative(folder, '.') || '.';

interface Beside {
  /** Where the command was run, as seen from this file. */
  folder: string;
  /** Those that it is about. By their hashes, one that was changed afterwards is noticed. */
  files: (HashedFile & { command?: string })[];
  /** Changes when an input is touched. */
  stamp?: string;
}

export const sideText = (record: ProvenanceRecord, beside: Beside): string =>
  `${JSON.stringify({ ...record, ...beside }, null, 2)}\n`;

export const isOurSideFile = (path: string): boolean =>
  lstatSync(path, { throwIfNoEntry: false })?.isFile() === true && OPENING.test(readFileSync(path, 'utf8'));

export function checkSideFile(path: string, fix: string): void {
  if (lstatSync(path, { throwIfNoEntry: false }) && !isOurSideFile(path))
    throw new NotOurs('the provenance would go here, but gridlake did not write this file', {
      file: path,
      fix,
    });
}
