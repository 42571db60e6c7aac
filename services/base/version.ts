import { readFileSync } from 'node:fs';

const ROOT = import.meta.url.replace(/dist\/(bundle\/)?services\/base\/version\.js$/, '');

const read = (path: string): string => readFileSync(new URL(path, ROOT), 'utf8');

export const version = (): string => (JSON.parse(read('package.json')) as { version: string }).version;

/** A file that scripts/bundle.js wrote. */
export const builtText = (name: string): string => read(`dist/bundle/${name}`);

let hash: string | undefined;

/** Changes with any of gridlake's own code. */
export const buildHash = (): string => (hash ??= builtText('hash.txt'));

/** The module as the compiler wrote it, for the code that is bundled again for Spark. */
export const unbundled = (url: URL | string): string =>
  String(url).replace(`${ROOT}dist/bundle/`, () => `${ROOT}dist/`);
