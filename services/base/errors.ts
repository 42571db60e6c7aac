/** One way to settle what a file leaves in doubt. */
export interface Choice {
  label: string;
  /** What to add to the call. */
  options: Record<string, unknown>;
}

export interface ErrorDetails {
  /** The file, URL or server that the error is about. */
  file?: string;
  line?: number;
  /** What the user can do about it. */
  fix?: string;
  /** The ways to answer, where the error is a question. A caller gets only those that were tried and work. */
  choices?: Choice[];
  /** 1 for a refused input or a failed run, 2 for a wrong call. */
  exitCode?: 1 | 2;
}

/** An error whose message is written for the user. */
export class GridlakeError extends Error {
  override name = 'GridlakeError';

  constructor(
    /** The message without its place and fix. */
    readonly reason: string,
    /** Its `file`, `line`, `fix`, `choices` and `exitCode`, where known. */
    readonly details: ErrorDetails = {},
  ) {
    const { file, line, fix } = details;
    const place = file === undefined ? '' : `${file}${line === undefined ? '' : `, line ${line}`}: `;
    super(`${place}${reason}${fix === undefined ? '' : `\nFix: ${fix}`}`);
  }
}

export const wrongCall = (reason: string, fix: string): GridlakeError =>
  new GridlakeError(reason, { fix, exitCode: 2 });

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The code of a system error, such as `ENOENT`. */
export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | null)?.code;

/** Resolves to undefined where the file or folder is not there. */
export async function unlessMissing<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

const FULL = {
  reason: 'the disk is full',
  fix: 'free some space, or set TMPDIR if it is the temporary folder, and run it again',
};
const FORBIDDEN = { reason: 'permission was denied', fix: 'check who owns it, or name another place' };
const NOT_A_FOLDER = { reason: 'a file stands where a folder is needed', fix: 'check --lake and --out' };

const SYSTEM_ERRORS: Record<string, { reason: string; fix: string } | undefined> = {
  ENOSPC: FULL,
  EDQUOT: FULL,
  EFBIG: {
    reason: 'a file grew larger than this system allows',
    fix: 'raise the limit, or use another disk',
  },
  EACCES: FORBIDDEN,
  EPERM: FORBIDDEN,
  EROFS: { ...FORBIDDEN, reason: 'the disk is read-only' },
  ENOTDIR: NOT_A_FOLDER,
  EEXIST: NOT_A_FOLDER,
};

/** Any error as a message for the user. */
export function userFacing(error: unknown): GridlakeError {
  if (error instanceof GridlakeError) return error;
  // DuckDB's errors have no code.
  const known = /No space left on device/.test(messageOf(error)) ? FULL : SYSTEM_ERRORS[codeOf(error) ?? ''];
  // A failed copy names both files, and it is the target that is full or forbidden.
  const { path, dest } = Object(error) as { path?: string; dest?: string };
  if (known) return new GridlakeError(known.reason, { file: dest ?? path, fix: known.fix });
  return new GridlakeError(messageOf(error), {
    fix: 'this was not expected. Set GRIDLAKE_DEBUG=1 to see where it happened',
  });
}
