import { readFileSync } from 'node:fs';
import { SourceMap, type SourceMapping, type SourceMapPayload } from 'node:module';
import { relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { GridlakeError, messageOf } from '../../base/errors.js';

// A frame in a file that compile.ts made.
const JOB_FRAME = /^\s+at (?:async )?(?:.*? \()?(.*job-[\da-f]{16}\.mjs):(\d+):(\d+)\)?$/;
// Spark's executors get gridlake and the job's packages in the same file.
const NOT_THE_USERS = /[\\/](node_modules|dist[\\/]services)[\\/]|<stdin>/;

function originalPlace(
  compiled: string,
  line: number,
  column: number,
): { file: string; line: number } | undefined {
  const code = readFileSync(compiled.startsWith('file:') ? fileURLToPath(compiled) : compiled, 'utf8');
  const payload = JSON.parse(
    Buffer.from(code.slice(code.lastIndexOf(',') + 1), 'base64').toString(),
  ) as SourceMapPayload;
  const entry = new SourceMap(payload).findEntry(line - 1, column - 1) as Partial<SourceMapping>;
  if (entry.originalSource === undefined) return undefined;
  return {
    file: resolve(payload.sourceRoot, decodeURIComponent(entry.originalSource)),
    line: entry.originalLine! + 1,
  };
}

/** The innermost place in the stack that is in the user's own files. */
function usersFrame(error: unknown): { file: string; line: number } | undefined {
  for (const frame of (error instanceof Error ? (error.stack ?? '') : '').split('\n')) {
    const [, compiled, line, column] = JOB_FRAME.exec(frame) ?? [];
    const place = compiled && originalPlace(compiled, Number(line), Number(column));
    if (!place || NOT_THE_USERS.test(place.file)) continue;
    const near = relative('.', place.file);
    return near.startsWith('..') ? place : { ...place, file: near };
  }
  return undefined;
}

/** Gives an error that passed through a job's code the file and line of that code. */
export async function blamingJob<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const frame = usersFrame(error);
    if (error instanceof GridlakeError) {
      throw frame && !error.details.file
        ? new GridlakeError(error.reason, { ...error.details, ...frame })
        : error;
    }
    if (frame) throw new GridlakeError(`the job threw ${String(error)}`, frame);
    throw error instanceof Error ? error : new GridlakeError(`the job threw ${messageOf(error)}`);
  }
}
