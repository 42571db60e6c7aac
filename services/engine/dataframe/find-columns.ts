import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { type ErrorDetails, GridlakeError } from '../../base/errors.js';
import type { Driver } from '../driver/driver.js';
import type { FileSet } from './files/file-set.js';
import type { FrameType, KnownType } from './nodes.js';

export type Question =
  { files: FileSet } | { sql: string; tables: [name: string, columns: [string, KnownType][]][] };
export type Found = [name: string, type: FrameType][];
export type Answer = { columns: Found } | { reason: string; details: ErrorDetails };

function ask(question: Question): Answer {
  const program = fileURLToPath(new URL('../local/describe-main.js', import.meta.url));
  const { stdout, stderr, status } = spawnSync(process.execPath, [program], {
    input: JSON.stringify(question),
    encoding: 'utf8',
  });
  return status === 0
    ? (JSON.parse(stdout) as Answer)
    : { reason: `the columns could not be found: ${stderr}`, details: {} };
}

/**
 * The columns of some files or of a query. A DataFrame knows its columns as soon as it is made, and DuckDB and HDFS
 * answer only by promise, so this waits for a child process. Workers get the main thread's answer.
 */
export function findColumns(driver: Driver, question: Question): Found {
  // Only the main thread's driver keeps a log.
  const answer = driver.share('currentLog' in driver ? ask(question) : undefined) ?? ask(question);
  if ('columns' in answer) return answer.columns;
  throw new GridlakeError(answer.reason, answer.details);
}
