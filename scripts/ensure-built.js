// Installs and compiles when needed, so that `npm start` and `npm test` work in a fresh clone.
// Plain JavaScript, because it runs before the compiler is there.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`gridlake needs Node 20.19 or later, and this is ${process.version}.`);
  process.exit(1);
}

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function npm(doing, command) {
  console.error(doing);
  const { status } = spawnSync(`npm ${command}`, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  npm('Installing dependencies…', 'ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error');
}

const sources = JSON.parse(readFileSync('tsconfig.json', 'utf8')).include.flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
);
if ([...sources, 'tsconfig.json'].some((path) => modified(path) > modified('dist/.built'))) {
  npm('Compiling…', 'run --silent build');
  writeFileSync('dist/.built', '');
}
