import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** A folder of the user's cache, which anyone may delete. */
export const cacheFolder = (name: string): string =>
  resolve(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'gridlake', name);
