import { resolve } from 'node:path';
import { inspect } from 'node:util';
import { GridlakeError } from '../../base/errors.js';
import { schemeOf } from '../../base/scheme.js';

/** The absolute path of a file that a job reads. */
export function localPath(path: string): string {
  if (typeof path !== 'string' || /^$|\0/.test(path))
    throw new GridlakeError(`${inspect(path, { depth: 0 })} was given where the path of a file is needed`);
  const scheme = schemeOf(path);
  if (scheme === undefined) return resolve(path);
  // The rest of the address may hold a secret.
  throw new GridlakeError(`a job cannot read a file at a ${scheme}:// address`, {
    fix: 'copy it to a folder, and give its path',
  });
}
