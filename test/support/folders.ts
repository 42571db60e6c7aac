import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';

const made = [];
afterAll(() => made.splice(0).forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A folder that lasts as long as the test file, holding the given `{ path: content }`. */
export function tempFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'gridlake-test-'));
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
    readdirSync(folder, { recursive: true }).map((name) => [name, hashOf(join(folder, name))]),
  );
}
