export interface ErrorDetails {
  /** The file, URL or server that the error is about. */
  file?: string;
  line?: number;
  /** What the user can do about it. */
  fix?: string;
  /** 1 for a refused input or a failed run, 2 for a wrong call. */
  exitCode?: 1 | 2;
}

/** An error whose message is written for the user, so it is shown without a stack trace. */
export class GridlakeError extends Error {
  override name = 'GridlakeError';

  constructor(
    readonly reason: string,
    readonly details: ErrorDetails = {},
  ) {
    const { file, line, fix } = details;
    const place = file === undefined ? '' : `${file}${line === undefined ? '' : `, line ${line}`}: `;
    super(`${place}${reason}${fix === undefined ? '' : `\nFix: ${fix}`}`);
  }
}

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
