import { existsSync } from 'node:fs';

/** Whether a source is written like `energy-charts:IT`. A file of that name, at `path`, stays a file. */
export const isFeedName = (source: string, path = source): boolean =>
  /^[a-z][a-z\d-]+:[\w-]*(:[^\\/]*)?$/i.test(source) && !existsSync(path);
