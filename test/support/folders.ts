import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterAll } from 'vitest';

// Programs report the real path, which differs on macOS (a link) and on Windows (short names).
const TEMP = realpathSync.native(tmpdir());

const made = [];
// Windows holds the files of a killed process for a moment.
afterAll(() =>
  made.splice(0).forEach((folder) => rmSync(folder, { recursive: true, force: true, maxRetries: 5 })),
);

/** A folder that lasts as long as the test file, holding the given `{ path: content }`. */
export function tempFolder(files = {}) {
  const folder = mkdtempSync(join(TEMP, 'gridlake-test-'));
  made.push(folder);
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** Every entry of a folder with its hash, or null where there is no folder. */
export function folderState(folder) {
  if (!existsSync(folder)) return null;
  const hashOf = (path) =>
    statSync(path).isDirectory() ? 'folder' : createHash('sha256').update(readFileSync(path)).digest('hex');
  return Object.fromEntries(
    readdirSync(folder, { recursive: true }).map((name) => [
      name.replaceAll(sep, '/'),
      hashOf(join(folder, name)),
    ]),
  );
}

/** The content of every file in and below a folder, with gzips unpacked. */
export const textIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => {
      const content = readFileSync(join(parentPath, name));
      return String(name.endsWith('.gz') ? gunzipSync(content) : content);
    })
    .join('\n');
