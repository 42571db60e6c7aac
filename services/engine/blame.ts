import { isAbsolute, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { GridlakeError, messageOf } from '../runtime/errors.js';

const OUR_CODE = fileURLToPath(new URL('../../', import.meta.url));
const FRAME = /^\s+at (?:async )?(?:.*? \()?(.+?):(\d+):\d+\)?$/;

/** The innermost place in the stack that is in the user's own files. */
function usersFrame(error: unknown): { file: string; line: number } | undefined {
  for (const frame of (error instanceof Error ? (error.stack ?? '') : '').split('\n')) {
    const [, place, line] = FRAME.exec(frame) ?? [];
    const file = place?.startsWith('file:') ? fileURLToPath(place) : place;
    if (!file || !isAbsolute(file) || file.startsWith(OUR_CODE) || file.includes('node_modules')) continue;
    const near = relative('.', file);
    return { file: near.startsWith('..') ? file : near, line: Number(line) };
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
