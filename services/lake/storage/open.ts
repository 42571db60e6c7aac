import { GridlakeError } from '../../runtime/errors.js';
import { LocalStorage } from './local.js';
import type { Storage } from './storage.js';

export function openStorage(location: string): Promise<Storage> {
  const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(location)?.[1];
  if (scheme === undefined) return Promise.resolve(new LocalStorage(location));
  throw new GridlakeError(`a lake cannot be kept at a ${scheme}:// address`, {
    fix: 'give --lake a folder',
    exitCode: 2,
  });
}
