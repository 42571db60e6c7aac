import { GridlakeError } from '../../base/errors.js';

/** A program that fills an inbox reports a failure with a file that starts so, and goes on with the reason. */
export const FAILURE_NOTE = 'gridlake-failure: ';

const LONGEST_REASON = 500;

export function refuseFailureNote(head: Buffer): void {
  if (head.toString('utf8', 0, FAILURE_NOTE.length) !== FAILURE_NOTE) return;
  const reason = head.toString('utf8', FAILURE_NOTE.length).replace(/[\s\p{Cc}]+/gu, ' ');
  throw new GridlakeError(reason.trim().slice(0, LONGEST_REASON) || 'its writer failed, and gave no reason', {
    fix: 'mend the cause, or delete this note if the file is no longer wanted',
  });
}
