import { codeOf, type ErrorDetails, GridlakeError } from '../base/errors.js';
import { UnrelatedFile } from './refusals.js';

/** Why a file gave no rows. It is plain data, so it can leave a worker thread. */
export interface Problem {
  reason: string;
  details: ErrorDetails & { file: string };
  /** The file is none of ours, as far as can be told, so among others it is passed over. */
  unrelated: boolean;
}

const UNREADABLE: Record<string, [reason: string, fix: string]> = {
  ENOENT: ['there is no such file or folder', 'check the path'],
  ENOTDIR: ['there is no such file or folder', 'check the path'],
  ENAMETOOLONG: ['the path is too long', 'check the path'],
  ELOOP: ['it is a link that leads back to itself', 'check the link'],
  EACCES: ['permission to read it is denied', 'change its permissions'],
  EPERM: ['permission to read it is denied', 'change its permissions'],
  EBUSY: ['another program has locked it', 'close it there'],
};

/** Throws again whatever is no fault of the file, such as a full disk. */
export function problemOf(file: string, error: unknown): Problem {
  if (error instanceof GridlakeError)
    return {
      reason: error.reason,
      details: { file, ...error.details },
      unrelated: error instanceof UnrelatedFile,
    };
  const unreadable = UNREADABLE[codeOf(error) ?? ''];
  if (!unreadable) throw error;
  return { reason: unreadable[0], details: { file, fix: unreadable[1] }, unrelated: true };
}

export const errorOf = ({ reason, details }: Problem): GridlakeError => new GridlakeError(reason, details);
