import { MAIN, start } from './gridlake.ts';

const HEAP_MB = 128;
const DATA_KB = 900_000;
const KILL_AFTER_MS = 100_000;

/** Runs the command line with a small heap, on Linux with little memory besides, and kills it if it goes on. */
export async function cappedGridlake(cwd, args, env = {}) {
  const command = [process.execPath, `--max-old-space-size=${HEAP_MB}`, MAIN, ...args];
  if (process.platform === 'linux') command.unshift('sh', '-c', `ulimit -d ${DATA_KB} && exec "$@"`, 'sh');
  const { child, ended } = start(command[0], command.slice(1), {
    cwd,
    env: { GRIDLAKE_THREADS: '2', ...env },
  });
  const timer = setTimeout(() => child.kill('SIGKILL'), KILL_AFTER_MS);
  return ended.finally(() => clearTimeout(timer));
}
