import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { freePort } from '../../dist/stack/ports.js';
import { isRunning, killServer, STACK, startServer } from '../../dist/stack/servers.js';

const NAME = 'small-server';
const OWN_MOUNTS = ['--map-root-user', '--mount'];

async function start(script) {
  const port = await freePort();
  await startServer({ name: NAME, program: process.execPath, args: ['-e', script, String(port)], port });
}

afterEach(async () => {
  await killServer(NAME);
  for (const ending of ['.server.json', '.log', '.stat']) rmSync(join(STACK, NAME + ending), { force: true });
});

test.runIf(spawnSync('unshare', [...OWN_MOUNTS, 'true']).status === 0)(
  'a server is still known after the clock is set, as when a machine wakes',
  async () => {
    await start(`net.createServer().listen(process.argv[1], '127.0.0.1')`);
    // Setting the clock moves the time of the boot, from which Linux dates every process.
    const moved = join(STACK, `${NAME}.stat`);
    writeFileSync(
      moved,
      readFileSync('/proc/stat', 'utf8').replace(/(?<=^btime )\d+/m, (seconds) => String(+seconds + 65)),
    );
    const servers = new URL('../../dist/stack/servers.js', import.meta.url);
    const ask = `import('${servers}').then(({ isRunning }) => console.log(String(isRunning('${NAME}'))))`;
    const script = 'mount --bind "$1" /proc/stat && "$2" -e "$3"';
    const { stdout } = spawnSync(
      'unshare',
      [...OWN_MOUNTS, 'sh', '-c', script, 'sh', moved, process.execPath, ask],
      { encoding: 'utf8' },
    );
    expect(stdout).toBe('true\n');

    await killServer(NAME);
    expect(isRunning(NAME)).toBe(false);
  },
);

test('a server that ends while it starts is reported as ended, with its log', async () => {
  await expect(start(`console.log('no such setting')`)).rejects.toThrow(
    `${NAME} ended while it was starting. Its log ends:\nno such setting`,
  );
});
