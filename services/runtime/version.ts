import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sha256 } from './hash.js';

const BUILD = fileURLToPath(new URL('../../', import.meta.url));

export const version = (): string =>
  (JSON.parse(readFileSync(join(BUILD, '../package.json'), 'utf8')) as { version: string }).version;

let hash: string | undefined;

/** Changes with any of gridlake's own code, which the version number does not in a checkout. */
export function buildHash(): string {
  const files = (): string[] =>
    readdirSync(BUILD, { recursive: true, encoding: 'utf8' }).filter((name) =>
      /^(services|jobs)\b.*\.js$/.test(name),
    );
  return (hash ??= sha256(
    Buffer.concat(
      files()
        .sort()
        .map((name) => readFileSync(join(BUILD, name))),
    ),
  ));
}
