// Installs and compiles when needed, so that `npm start`, `npm test` and `npm pack` work in a fresh clone.
// Plain JavaScript, because it runs before the compiler is there.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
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

// `npm install` prepares too, and must not be started again from within itself.
const mustInstall = process.argv.includes('--prepare')
  ? !existsSync('node_modules/typescript')
  : modified('node_modules/.package-lock.json') < modified('package-lock.json');
if (mustInstall) {
  // The flags of the npm that started this are inherited, such as that of `npm pack --dry-run`.
  npm(
    'Installing dependencies…',
    'ci --include=dev --ignore-scripts --no-audit --no-fund --no-dry-run --loglevel=error',
  );
}

const sources = JSON.parse(readFileSync('tsconfig.json', 'utf8')).include.flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
);
if (
  [...sources, 'tsconfig.json', 'scripts/bundle.js'].some((path) => modified(path) > modified('dist/.built'))
) {
  // The compiler leaves the output of a file that has moved, and it would be packed.
  const built = existsSync('dist')
    ? readdirSync('dist', { recursive: true }).filter((name) => !name.startsWith('bundle'))
    : [];
  const hasSource = (name) => ['ts', 'tsx'].some((ending) => existsSync(name.replace(/js$/, ending)));
  if (built.some((name) => name.endsWith('.js') && !hasSource(name))) rmSync('dist', { recursive: true });
  npm('Compiling…', 'run --silent build');
  writeFileSync('dist/.built', '');
}
