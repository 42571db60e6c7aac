// `npm run test:compose`: the tests of docker-compose.yml, under Docker where there is an engine. Elsewhere they run
// in a network of their own with no route out, where `docker` is a stand-in that starts the services as processes.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { shellWord } from '../../services/base/words.js';
import { BRIDGE, SUBNET } from './container.js';
import { installImages, ROOT } from './images.js';

const VITEST = ['npx', 'vitest', 'run', '--config', 'vitest.compose.config.js', ...process.argv.slice(2)];
const NETWORK = `mount -t tmpfs none /run && ip link set lo up && ip link add ${BRIDGE} type bridge &&
  ip address add ${SUBNET}.1/24 dev ${BRIDGE} && ip link set ${BRIDGE} up && "$@"`;

const run = ([program, ...args]: string[], env = {}): number =>
  spawnSync(program!, args, { cwd: ROOT, env: { ...process.env, ...env }, stdio: 'inherit' }).status ?? 1;

async function withoutDocker(): Promise<number> {
  if (process.platform !== 'linux' || process.getuid!() !== 0) {
    console.error('These tests need a Docker engine, or else Linux and root, to make namespaces.');
    return 1;
  }
  // Installed now, while there is a network.
  await installImages();
  const state = mkdtempSync(join(tmpdir(), 'gridlake-compose-'));
  const standIn = [process.execPath, fileURLToPath(new URL('./docker.js', import.meta.url))]
    .map(shellWord)
    .join(' ');
  writeFileSync(join(state, 'docker'), `#!/bin/sh\nexec ${standIn} "$@"\n`, { mode: 0o755 });
  // With its own process ids too, so that nothing outlives the tests.
  const unshare = ['unshare', '--net', '--mount', '--pid', '--fork', '--kill-child', '--mount-proc'];
  const env = { COMPOSE_STAND_IN: state, PATH: state + delimiter + process.env.PATH };
  process.on('SIGINT', () => {});
  const status = run([...unshare, 'bash', '-c', `${NETWORK}; exit $?`, 'bash', ...VITEST], env);
  rmSync(state, { recursive: true, force: true });
  return status;
}

process.exitCode = spawnSync('docker', ['info']).status === 0 ? run(VITEST) : await withoutDocker();
