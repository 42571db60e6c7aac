import { statSync } from 'node:fs';
import { listLocal } from '../ingest/sources/local.js';
import { GridlakeError } from '../base/errors.js';

/** The same under every name of a file: through a link, or in another letter case. Undefined where there is none. */
function identityOf(path: string): { key: string; isFolder: boolean } | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return { key: `${stats.dev}:${stats.ino}`, isFolder: stats.isDirectory() };
  } catch {
    // Such as an address or a zone's name. Whatever reads it says what is wrong.
    return undefined;
  }
}

export const isFolder = (path: string): boolean => identityOf(path)?.isFolder ?? false;

/** Refuses an output that is one of `inputs`, or in a folder among them. No flag overrides this. */
export function checkNotRead(outputs: readonly string[], inputs: readonly string[], flag: string): void {
  const existing = new Map(outputs.map((path) => [identityOf(path)?.key, path]));
  existing.delete(undefined);
  if (existing.size === 0) return;
  const read = inputs.flatMap((input) =>
    isFolder(input) ? listLocal(input, input).sources.map(({ origin }) => origin) : input,
  );
  for (const path of read) {
    const file = existing.get(identityOf(path)?.key);
    if (file === undefined) continue;
    throw new GridlakeError('this file is read by this command, so it cannot be its output', {
      file,
      fix: `give ${flag} another place`,
      exitCode: 2,
    });
  }
}
