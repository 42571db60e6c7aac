import { GridlakeError } from '../base/errors.js';

export const WRONG_HASH = 'its content does not match the hash in the manifest';

export const damagedFile = ({ file, problem }: { file: string; problem: string }): GridlakeError =>
  new GridlakeError(`this lake file is damaged: ${problem}`, {
    file,
    fix: 'run `gridlake status --repair` to make the lake sound again',
  });
